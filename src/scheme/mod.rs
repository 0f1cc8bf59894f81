//! Scheme text to core expressions: the reader, the expander and libraries.

mod expander;
pub mod reader;

pub use expander::{Environment, Expander, Expansion, Files, Input, NoFiles, Settings};
