//! Core expressions to instructions. docs/compiler.md walks through the passes.
//!
//! ```text
//! Module ─ survey, translate ─► Graph ─ optimise ─► Graph ─ allocate ─► Code ─ layout, finish ─► Program
//! ```

mod allocate;
mod code;
pub mod expr;
mod finish;
mod flow;
mod fold;
mod graph;
mod layout;
mod liveness;
mod optimise;
mod survey;
mod table;
mod translate;

use alloc::vec::Vec;

use expr::{Expr, Module};
use flow::{Flow, Loops};
use graph::Graph;
use survey::{Survey, is_procedure};

use crate::datum::Name;
use crate::diagnostic::Diagnostic;
use crate::isa::Program;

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
pub fn compile(module: &Module, ending: Ending, library: &dyn Library) -> Result<Program, Diagnostic> {
    generate(module, translate::program(module, &Survey::new(module), ending, library))
}

/// Compiles each definition of the library's own source to a program whose instruction 0 is its entry.
///
/// Every form must define a `lambda` or a `case-lambda`. A `Global` or a `Library` with the name of one of
/// these definitions becomes `Lib(name)`.
#[cfg_attr(not(test), allow(dead_code, reason = "only the test that builds the image calls it"))]
pub fn compile_library(module: &Module, library: &dyn Library) -> Result<Vec<(Name, Program)>, Diagnostic> {
    let survey = Survey::new(module);
    let compile_form = |&form| match module.expr(form) {
        &Expr::Define(ref name, value) if is_procedure(module, value) => {
            let graph = translate::library_procedure(module, &survey, (name, value), library);
            Ok((name.clone(), generate(module, graph)?))
        }
        _ => {
            let location = module.place(form).locate(&module.files);
            Err(Diagnostic::new("the library's source may hold only definitions of procedures", location))
        }
    };
    module.body.iter().map(compile_form).collect()
}

fn generate(module: &Module, mut graph: Graph) -> Result<Program, Diagnostic> {
    optimise::optimise(&mut graph, module.most_captures).map_err(|error| error.diagnostic(module))?;
    let loops = Loops::new(&graph, &Flow::new(&graph));
    let flow = Flow::likeliest_first(&graph, &loops);
    let mut code = allocate::allocate(&graph, &flow, &loops);
    let layout = layout::lay_out(&graph, &flow, &loops, &mut code);
    Ok(finish::finish(module, &graph, &code, layout))
}
