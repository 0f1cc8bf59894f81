//! Where the machine is, and the calls that led there.
//!
//! The calls are the return points on the stack, and the IPtrs that a `PUSHR $pc` left there just before a jump.

use super::code::{Arg, HOST, Owner};
use super::{Machine, Tag, Value};
use crate::datum::Name;
use crate::isa::{Opcode, Program};

/// An instruction of a loaded program.
#[derive(Clone, Copy)]
pub struct Site<'a> {
    pub program: &'a Program,
    pub owner: &'a Owner,
    /// Its index in the program, or the program's length for its end.
    pub index: usize,
}

impl<'a> Site<'a> {
    /// The name of the procedure that it is in, if that is known.
    pub fn procedure(&self) -> Option<&'a Name> {
        match self.owner {
            Owner::Library(name) => Some(name),
            Owner::User | Owner::Eval => self.program.debug.procedure(self.index),
        }
    }
}

impl Machine {
    pub fn site(&self, address: u32) -> Site<'_> {
        let unit = self.code.unit_at(address);
        Site { program: &unit.program, owner: &unit.owner, index: (address - unit.start) as usize }
    }

    /// The address of the next instruction, and then of each call that has not returned, innermost first.
    pub fn backtrace(&self) -> impl Iterator<Item = u32> {
        core::iter::once(self.pc).filter(|&pc| pc != HOST).chain(self.open_calls())
    }

    fn open_calls(&self) -> impl Iterator<Item = u32> {
        let mut inside = self.pc;
        self.memory.slots_from_top().enumerate().filter_map(move |(depth, slot)| {
            inside = match slot.payload_of(Tag::ReturnPoint) {
                Some(address) => (address != HOST).then(|| address - 1)?,
                None => self.call_by_hand(slot, inside).filter(|&jump| depth > 0 || jump != self.pc)?,
            };
            Some(inside)
        })
    }

    /// The address of the jump that follows the `PUSHR $pc` which pushed a value, in the unit of `inside`.
    fn call_by_hand(&self, value: Value, inside: u32) -> Option<u32> {
        let (index, unit) = (value.payload_of(Tag::IPtr)?, self.code.unit_at(inside));
        let push = ((index as usize) < unit.program.instructions.len()).then(|| unit.start + index)?;
        let saves_pc =
            self.code.at(push).opcode == Some(Opcode::PushR) && self.code.at(push).sources[0] == Arg::Pc;
        let jumps = matches!(self.code.at(push + 1).opcode, Some(Opcode::Jump | Opcode::DJump));
        (saves_pc && jumps).then_some(push + 1)
    }

    /// The backtrace after a fault. A wrong number of arguments is blamed on the call, even on a tail call.
    pub fn fault_backtrace(&self) -> impl Iterator<Item = u32> {
        let site = self.last_call.site;
        let checks_count = matches!(self.code.at(self.pc).opcode, Some(Opcode::Args | Opcode::ArgsRest));
        let blames_call = checks_count && site != HOST && self.code.at(site).opcode != Some(Opcode::Unpack);
        let is_tail_call = matches!(self.code.at(site).opcode, Some(Opcode::TailCall | Opcode::TailApply));
        let call = (blames_call && is_tail_call).then_some(site);
        call.into_iter().chain(self.backtrace().skip(blames_call.into()))
    }

    /// The name of a native or of a closure, if that is known.
    pub fn procedure_name(&self, procedure: Value) -> Option<&Name> {
        if let Some(index) = procedure.payload_of(Tag::Native) {
            return Some(&self.callees[index as usize].name);
        }
        procedure
            .is(Tag::Closure)
            .then(|| self.site(self.memory.fields(procedure)[0].payload()).procedure())?
    }
}
