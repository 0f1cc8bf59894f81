//! Moves a [`Debugger`] through the document's run, a slice at a time.

use halt_vm::debug::{self, Debugger, Pause};
use serde::{Deserialize, Serialize};

use crate::document::{Document, Row};
use crate::failure::Failure;
use crate::output::Output;
use crate::run::Ending;
use crate::{options, portions_of_a_slice};

pub struct Session {
    pub document: Document,
    pub debugger: Debugger,
    /// The breakpoints that have been asked for, as the debugger spells them.
    places: Vec<String>,
    pub at_breakpoint: bool,
    /// How the run ends, once that has been seen.
    pub ending: Option<Ending>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Motion {
    ReverseContinue,
    ReverseLine,
    ReverseInstruction,
    Instruction,
    Line,
    Over,
    Out,
    Continue,
    Goto(u64),
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Travel {
    has_arrived: bool,
    step: u64,
}

impl Session {
    pub fn new(document: Document, input: String) -> Result<Session, Failure> {
        let mut host = document.host(input);
        host.output = Output::keeping_the_start();
        let debugger = Debugger::new(host, options().optimise(false), document.source())?;
        Ok(Session { document, debugger, places: Vec::new(), at_breakpoint: false, ending: None })
    }

    pub fn listing(&self) -> Vec<Row> {
        self.document.rows(self.debugger.program())
    }

    /// Starts a motion, with breakpoints on these lines and instructions.
    pub fn start(
        &mut self,
        motion: Motion,
        lines: &[u32],
        instructions: &[usize],
    ) -> Result<Travel, Failure> {
        let lines = lines.iter().map(|line| format!("{}:{line}", self.document.name));
        self.set_breakpoints(lines.chain(instructions.iter().map(|index| format!("*{index}"))).collect())?;
        self.debugger.start(match motion {
            Motion::ReverseContinue => debug::Motion::ReverseContinue,
            Motion::ReverseLine => debug::Motion::ReverseStep,
            Motion::ReverseInstruction => debug::Motion::ReverseStepInstruction,
            Motion::Instruction => debug::Motion::StepInstruction,
            Motion::Line => debug::Motion::Step,
            Motion::Over => debug::Motion::Next,
            Motion::Out if self.debugger.frames(2).len() > 1 => debug::Motion::Finish(0),
            Motion::Out | Motion::Continue => debug::Motion::Continue,
            Motion::Goto(step) => debug::Motion::Goto(step),
        })?;
        Ok(self.keep_moving())
    }

    pub fn keep_moving(&mut self) -> Travel {
        let pause = portions_of_a_slice().find_map(|steps| self.debugger.advance(steps));
        self.at_breakpoint = matches!(pause, Some(Pause::Breakpoint(_)));
        let travel = Travel { has_arrived: pause.is_some(), step: self.debugger.step() };
        match pause {
            Some(Pause::Exited(code)) => {
                self.ending = Some(Ending::Finished { result: None, exit_code: Some(code) })
            }
            Some(Pause::Failed(error)) => self.ending = Some(Ending::Failed { failure: error.into() }),
            _ => {}
        }
        travel
    }

    fn set_breakpoints(&mut self, places: Vec<String>) -> Result<(), Failure> {
        if places == self.places {
            return Ok(());
        }
        let old: Vec<u32> = self.debugger.points().iter().map(|point| point.number).collect();
        old.into_iter().try_for_each(|number| self.debugger.remove_point(number))?;
        for place in &places {
            // One below the last line of code is refused, and could never be reached anyway.
            _ = self.debugger.add_breakpoint(place);
        }
        self.places = places;
        Ok(())
    }
}
