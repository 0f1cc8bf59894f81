//! The debugger, trace, profile, checks and grader.

pub mod calls;
pub mod debugger;
pub mod effects;
#[cfg(feature = "cli")]
pub mod grader;
