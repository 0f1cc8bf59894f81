//! What became of one test. All its text has been through [`text`](super::text).

use std::{string::String, vec::Vec};

pub struct Verdict {
    pub name: String,
    pub marking: Marking,
    pub steps: u64,
    pub result: Result<Success, Failure>,
}

/// What a test is worth, and when a student may see it.
#[derive(Clone, Copy)]
pub struct Marking {
    pub points: f64,
    /// One of [`VISIBILITIES`].
    pub visibility: &'static str,
}

/// Gradescope's words. The first is the default.
pub const VISIBILITIES: [&str; 4] = ["visible", "hidden", "after_due_date", "after_published"];

#[derive(Clone, Copy, PartialEq)]
pub enum Success {
    Passed,
    /// Its `.out` file has been written.
    Blessed,
}

pub struct Failure {
    pub stage: Stage,
    /// One line.
    pub cause: String,
    /// A line each.
    pub details: Vec<String>,
}

impl Failure {
    pub fn new(stage: Stage, cause: String) -> Failure {
        Failure { stage, cause, details: Vec::new() }
    }

    /// Adds indented lines under a heading, if there are any.
    pub fn add_section(&mut self, heading: &str, lines: Vec<String>) {
        if !lines.is_empty() {
            self.details.push(String::from(heading) + ":");
            self.details.extend(lines.iter().map(|line| String::from("  ") + line));
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Stage {
    /// Reading or writing the test's own files.
    Setup,
    Compile,
    /// Assembling, expanding or decoding the program.
    Load,
    Run,
    Output,
    Exit,
}

impl Stage {
    pub fn name(self) -> &'static str {
        self.name_and_heading().0
    }

    /// How a failure at this stage is announced.
    pub fn heading(self) -> &'static str {
        self.name_and_heading().1
    }

    fn name_and_heading(self) -> (&'static str, &'static str) {
        match self {
            Stage::Setup => ("setup", "setup failed"),
            Stage::Compile => ("compile", "compiler failed"),
            Stage::Load => ("load", "load failed"),
            Stage::Run => ("run", "run failed"),
            Stage::Output => ("output", "wrong output"),
            Stage::Exit => ("exit", "wrong exit code"),
        }
    }
}
