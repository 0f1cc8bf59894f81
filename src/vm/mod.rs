//! The facade that embedders and the command use.
