//! The debugger, trace, profile, checks and grader.
