//! The parts of `halt test` that need no command line: it finds tests, runs other processes within bounds,
//! compares output and writes reports.
//!
//! File names, programs, compilers and all that they print come from students, so nothing here trusts them.

pub mod compare;
pub mod compiler;
pub mod process;
pub mod report;
pub mod suite;
pub mod text;
pub mod verdict;
