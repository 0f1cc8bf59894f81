//! The standard procedures.
