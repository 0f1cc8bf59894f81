//! The integration tests. They are one binary, because linking is the slow part of building them.

#![cfg(feature = "cli")]

mod api;
mod assembly;
mod command;
mod compiler;
mod cuts;
mod debugger;
mod examples;
mod grader;
mod guides;
mod hostile;
mod language;
mod largest;
mod limits;
mod memory;
mod messages;
mod repl;
mod scratch;
mod watching;
