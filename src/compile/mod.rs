//! Core expressions to instructions.

pub mod expr;
