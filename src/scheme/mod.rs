//! Scheme text to core expressions: the reader, the expander and libraries.

mod expander;

pub use expander::{Environment, Expander, Expansion, Files, Input, NoFiles, Settings};
