//! The debugger, trace, profile, checks and grader.

pub mod calls;
pub mod check;
pub mod debugger;
pub mod effects;
pub mod flamegraph;
#[cfg(feature = "cli")]
pub mod grader;
pub mod profile;
pub mod step;
pub mod trace;
