//! Errors, as the page gets them.

use halt_vm::{Diagnostic, Error};
use serde::Serialize;

/// A file of noise has an error on every line, and nobody reads them all.
const MOST_PROBLEMS: usize = 100;

#[derive(Clone, Serialize)]
pub struct Failure {
    problems: Vec<Problem>,
    /// A line for each call, the innermost first.
    backtrace: String,
}

#[derive(Clone, Default, Serialize)]
struct Problem {
    message: String,
    help: Option<String>,
    notes: Vec<String>,
    place: Option<Place>,
}

#[derive(Clone, Serialize)]
struct Place {
    file: String,
    line: u32,
    column: u32,
    width: u32,
}

impl Failure {
    pub fn plain(message: impl ToString) -> Failure {
        let problem = Problem { message: message.to_string(), ..Problem::default() };
        Failure { problems: vec![problem], backtrace: String::new() }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        let problems = error.diagnostics().iter().take(MOST_PROBLEMS).map(Problem::from).collect();
        let backtrace = match &error.backtrace().frames[..] {
            [only] if only.procedure.is_none() && only.assembly.is_none() => String::new(),
            _ => error.backtrace().to_string(),
        };
        Failure { problems, backtrace }
    }
}

impl From<&Diagnostic> for Problem {
    fn from(diagnostic: &Diagnostic) -> Problem {
        let Diagnostic { message, location, help, notes, .. } = diagnostic.clone();
        let place = location.map(|at| Place {
            file: at.file.to_string(),
            line: at.line,
            column: at.column,
            width: at.width,
        });
        Problem { message, help, notes, place }
    }
}
