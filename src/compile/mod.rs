//! Core expressions to instructions.

pub mod expr;

use alloc::vec::Vec;

use crate::datum::Name;
use crate::diagnostic::Diagnostic;
use crate::isa::Program;
use expr::Module;

/// What a program does with the value of its last form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// Leaves it on top of the stack, as assembly does, so Void gives the exit code 0.
    Assembly,
    /// Hands it to `RESULT`, so Void is a bad result.
    Strict,
    /// Drops it, so the exit code is 0.
    Zero,
    /// Returns it: instruction 0 is the entry of a procedure of no arguments.
    Procedure,
}

/// What the compiler needs to know of the library.
pub trait Library {
    /// Whether `name` is a procedure written in Rust that takes `count` arguments, so that `TRAP` can call it.
    fn is_native(&self, name: &str, count: usize) -> bool;
}

/// Compiles a program, or what one call of `eval` is given.
pub fn compile(_module: &Module, _ending: Ending, _library: &dyn Library) -> Result<Program, Diagnostic> {
    Err(Diagnostic::new("the compiler has not landed yet", None))
}

/// Compiles each definition of the library's own source to a program whose instruction 0 is its entry.
///
/// Every form must define a `lambda` or a `case-lambda`. A `Global` or a `Library` with the name of one of
/// these definitions becomes `Lib(name)`.
pub fn compile_library(_module: &Module, _library: &dyn Library) -> Result<Vec<(Name, Program)>, Diagnostic> {
    Err(Diagnostic::new("the compiler has not landed yet", None))
}
