//! Records where the source variables are before each instruction, for the debugger.

use smallvec::SmallVec;

use super::Allocator;
use super::frame::Location;
use crate::compile::code::Context;
use crate::compile::graph::{Atom, Named, Var};
use crate::isa::{Constant, Home, Operand};

/// How many of the innermost variables, and of a procedure's captured ones, are looked at.
const MAX_SHOWN: usize = 32;

impl Allocator<'_> {
    pub(super) fn context(&mut self) -> Context {
        let start = self.code.homes.len();
        let names = core::iter::successors(self.site.names, |&name| self.graph.names[name].outer);
        let mut inner: SmallVec<[&str; MAX_SHOWN]> = SmallVec::new();
        for name in names.take(MAX_SHOWN) {
            let named = &self.graph.names[name];
            let found = self.home(named).filter(|_| !inner.contains(&&*named.name));
            inner.push(&named.name);
            self.code.homes.extend(found.map(|(home, boxed)| (name, home, boxed)));
        }
        // Mostly nothing has moved since the last instruction.
        let (earlier, new) = self.code.homes.split_at(start);
        let count = new.len();
        if earlier.ends_with(new) {
            self.code.homes.truncate(start);
        }
        Context { site: self.site, homes: self.code.homes.len() - count..self.code.homes.len() }
    }

    fn home(&self, named: &Named) -> Option<(Home, bool)> {
        let var = match self.graph.resolve(named.value) {
            Atom::Var(var) => var,
            // A second mention of a heap constant would be another object.
            other => match self.graph.operand(other)? {
                Operand::Constant(Constant::Datum(_)) => return None,
                operand => return Some((Home::At(operand), false)),
            },
        };
        if let Some(home) = self.own_home(var).or_else(|| self.outer_home(var)) {
            return Some((home, named.boxed));
        }
        let is_content =
            |held: Var| named.boxed && self.graph.vars[held].content_of == Some(var) && self.is_live(held);
        let (location, _) =
            self.frame.contents().filter(|&(_, held)| is_content(held)).max_by_key(|&(_, held)| held)?;
        Some((Home::At(self.frame.operand(location)), false))
    }

    fn own_home(&self, var: Var) -> Option<Home> {
        self.place_of(var).map(Home::At)
    }

    fn place_of(&self, var: Var) -> Option<Operand> {
        let (owner, slot) = self.pins[var];
        let is_pinned = self.liveness.pinned[var] && owner == self.procedure && slot < self.frame.floor;
        let location = self.frame.find(var).or(is_pinned.then_some(Location::Slot(slot)))?;
        Some(self.frame.operand(location))
    }

    fn outer_home(&self, var: Var) -> Option<Home> {
        let procedure = &self.graph.procedures[self.procedure];
        let is_it = |&free: &Var| self.graph.resolve(Atom::Var(free)) == Atom::Var(var);
        let position = procedure.free.iter().take(MAX_SHOWN).position(is_it)?;
        if let Some(closure) = procedure.closure {
            return Some(Home::Captured(self.place_of(closure)?, position as u32));
        }
        let parameters = &self.graph.blocks[procedure.entry].parameters;
        self.own_home(parameters[parameters.len() - procedure.free.len() + position])
    }
}
