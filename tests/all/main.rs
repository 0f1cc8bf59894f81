//! The integration tests. They are one binary, because linking is the slow part of building them.

#![cfg(feature = "cli")]

mod assembly;
mod language;
mod scratch;
