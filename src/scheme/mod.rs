//! Scheme text to core expressions: the reader, the expander and libraries.
