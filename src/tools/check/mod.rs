//! `--check`: warns, once for each place, of the mistakes that compilers make.
//!
//! Each kind of mistake has a file. They follow every step, but blame only the program's own instructions.

mod frame_pointer;
mod growth;
mod unwritten;

use alloc::{format, string::String, string::ToString, sync::Arc, vec::Vec};

use frame_pointer::FramePointer;
use growth::Growth;
use hashbrown::HashSet;
use unwritten::Unwritten;

use super::calls::CallStack;
use super::step::Step;
use crate::diagnostic::{Diagnostic, Location};
use crate::isa::Program;
use crate::machine::{Machine, Owner, Site};
use crate::vm::Frame;

pub struct Warning {
    pub diagnostic: Diagnostic,
    /// The place in the assembly, if the diagnostic's is in another language.
    pub assembly: Option<Location>,
}

pub struct Check {
    unwritten: Unwritten,
    growth: Growth,
    frame_pointer: FramePointer,
    findings: Findings,
    /// The index of the running instruction, if it is the program's own.
    index: Option<u32>,
}

impl Check {
    /// For a machine that is about to start its program.
    pub fn new(machine: &Machine) -> Check {
        let program = machine.code.unit_at(machine.pc()).program.clone();
        Check {
            unwritten: Unwritten::new(machine),
            growth: Growth::new(program.instructions.len()),
            frame_pointer: FramePointer::default(),
            findings: Findings { program, blamed: HashSet::new(), warnings: Vec::new() },
            index: None,
        }
    }

    pub fn before_step(&mut self, machine: &Machine, step: &Step, calls: &CallStack) {
        self.index = own_index(machine, step.address);
        self.unwritten.before_step(machine, step);
        if let Some(index) = self.index {
            self.growth.visit(index, step, calls);
        }
    }

    pub fn after_step(&mut self, machine: &Machine, step: &Step, calls: &CallStack) {
        self.unwritten.after_step(machine, step, self.index, calls, &mut self.findings);
        self.frame_pointer.after_step(machine, step, self.index, &mut self.findings);
        self.growth.after_step(machine, step, self.index, calls, &mut self.findings);
    }

    /// Judges what was left open in case the program would put it right.
    pub fn finish(&mut self) {
        self.frame_pointer.blame(&mut self.findings);
        self.growth.judge(0, &mut self.findings);
    }

    /// The warnings since the last call.
    pub fn take_warnings(&mut self) -> Vec<Warning> {
        core::mem::take(&mut self.findings.warnings)
    }
}

fn own_index(machine: &Machine, address: u32) -> Option<u32> {
    let site = machine.site(address);
    (*site.owner == Owner::User).then_some(site.index as u32)
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Mistake {
    Unwritten,
    Growth,
    FramePointer,
}

struct Findings {
    program: Arc<Program>,
    blamed: HashSet<(Mistake, u32)>,
    warnings: Vec<Warning>,
}

impl Findings {
    /// Blames the instruction with this index, unless it has been blamed for this already.
    fn warn(&mut self, mistake: Mistake, index: u32, words: impl FnOnce(&Findings) -> Diagnostic) {
        if !self.blamed.insert((mistake, index)) {
            return;
        }
        let (frame, mut diagnostic) = (self.frame(index), words(self));
        if frame.location.is_none() {
            diagnostic.message = format!("{}, {}", diagnostic.message, self.place(index));
        }
        diagnostic.location = frame.location;
        self.warnings.push(Warning { diagnostic, assembly: frame.assembly });
    }

    /// Such as `at a.s:3:5`.
    fn place(&self, index: u32) -> String {
        Frame { procedure: None, ..self.frame(index) }.to_string()
    }

    fn frame(&self, index: u32) -> Frame {
        Frame::at(Site { program: &self.program, owner: &Owner::User, index: index as usize }).swap_remove(0)
    }
}
