//! Binds, reads and assigns variables.

use alloc::vec::Vec;

use super::Translator;
use crate::compile::expr::{Expr, ExprId, Local, LocalId};
use crate::compile::graph::{Atom, Dest, Detail, Global, GlobalId, Named};
use crate::compile::survey::{Variable, is_procedure};
use crate::datum::Name;
use crate::isa::{Constant, Opcode};

#[derive(Clone, Copy)]
pub(super) enum Binding {
    /// A global that must be read each time.
    Unknown,
    Value(Atom),
    Boxed(Atom),
}

impl Translator<'_> {
    /// Runs `work`, and then ends the scope of each variable and procedure that it introduced.
    pub(super) fn scoped(&mut self, work: impl FnOnce(&mut Self)) {
        let (shadowed, names, first) = (self.shadowed.len(), self.site.names, self.known.next_id());
        work(self);
        self.finish_procedures(first);
        for (variable, binding) in self.shadowed.drain(shadowed..).rev() {
            self.bindings[variable] = binding;
        }
        self.site.names = names;
    }

    pub(super) fn bind(&mut self, local: LocalId, value: Atom) {
        match self.survey.usage[local.into()].assigned {
            true => self.bind_box(local, value),
            false => self.set_binding(local, value, false),
        }
    }

    fn bind_box(&mut self, local: LocalId, content: Atom) {
        let holder = self.compute(Opcode::Box, &[content]);
        self.set_binding(local, holder, true);
    }

    fn set_binding(&mut self, local: LocalId, value: Atom, boxed: bool) {
        let binding = if boxed { Binding::Boxed(value) } else { Binding::Value(value) };
        self.shadowed.push((local.into(), core::mem::replace(&mut self.bindings[local.into()], binding)));
        let Local { name, hidden } = &self.module.locals[local.0 as usize];
        if !hidden && !matches!(value, Atom::Procedure(_)) {
            let named = Named { name: name.clone(), value, boxed, outer: self.site.names };
            self.site.names = Some(self.graph.names.add(named));
        }
    }

    /// Translates the expression that gives a local its value.
    pub(super) fn value_for(&mut self, local: LocalId, value: ExprId) -> Atom {
        self.named_value(value, Some((local.into(), &self.module.locals[local.0 as usize].name)))
    }

    pub(super) fn read_local(&mut self, local: LocalId) -> Atom {
        match self.bindings[local.into()] {
            Binding::Value(value) => value,
            Binding::Boxed(holder) => {
                let value = self.compute(Opcode::Unbox, &[holder]);
                if self.survey.usage[local.into()].early {
                    let name =
                        self.constant(Constant::Symbol(self.module.locals[local.0 as usize].name.clone()));
                    self.perform(Opcode::Check, &[name, value]);
                }
                value
            }
            Binding::Unknown => unreachable!("a local is bound before it is read"),
        }
    }

    pub(super) fn assign_local(&mut self, local: LocalId, value: ExprId) -> Atom {
        let value = self.value_for(local, value);
        self.initialise(local, value);
        Atom::Void
    }

    /// Puts a value in a local's box, or binds the local if it has none.
    fn initialise(&mut self, local: LocalId, value: Atom) {
        match self.bindings[local.into()] {
            Binding::Boxed(holder) => _ = self.perform(Opcode::SetBox, &[holder, value]),
            _ => self.bind(local, value),
        }
    }

    /// Runs the entries of a `letrec*`. `operator` is what its body calls.
    ///
    /// Each procedure is made just before the first entry that may need it, so that the variables it
    /// captures have their values by then. Only those that may not are put in boxes.
    pub(super) fn letrec(&mut self, entries: &[(Option<LocalId>, ExprId)], operator: ExprId) {
        let (module, usages) = (self.module, &self.survey.usage);
        let (mut closures, mut stores) = (Vec::new(), Vec::new());
        for (&(local, value), index) in entries.iter().zip(0..) {
            let Some(local) = local else { continue };
            let (usage, is_procedure) = (&usages[local.into()], is_procedure(module, value));
            let boxed = usage.early || usage.redefined || (usage.assigned && is_procedure);
            if boxed {
                let unassigned = self.constant(Constant::Unassigned);
                self.bind_box(local, unassigned);
            } else {
                // An outer copy of this code may have left its box here.
                self.shadowed.push((local.into(), self.bindings[local.into()]));
                self.bindings[local.into()] = Binding::Unknown;
            }
            if let Some(needed_at) = usage.needed_at {
                let procedure =
                    self.declare(value, Some((local.into(), &module.locals[local.0 as usize].name)));
                closures.push((needed_at, procedure));
                if boxed {
                    stores.push((needed_at.max(index), local, procedure));
                } else {
                    self.bind(local, Atom::Procedure(procedure));
                    let is_called = matches!(module.expr(operator), Expr::Local(called) if *called == local);
                    self.known[procedure].is_named_let =
                        is_called && usage.references == 1 && entries.len() == 1;
                }
            }
        }
        closures.sort_unstable();
        stores.sort_unstable();
        let (mut closures, mut stores) = (closures.into_iter().peekable(), stores.into_iter().peekable());
        for now in 0..=entries.len() as u32 {
            while let Some((_, procedure)) = closures.next_if(|&(at, _)| at == now) {
                self.mark_closure(procedure);
            }
            while let Some((_, local, procedure)) = stores.next_if(|&(at, ..)| at == now) {
                self.initialise(local, Atom::Procedure(procedure));
            }
            match entries.get(now as usize) {
                Some(&(Some(local), value)) if !is_procedure(module, value) => {
                    _ = self.assign_local(local, value)
                }
                Some(&(None, effect)) => _ = self.value(effect),
                _ => {}
            }
        }
    }

    pub(super) fn library_value(&mut self, name: &Name) -> Atom {
        let add = || Atom::Constant(self.graph.constants.add(Constant::Library(name.clone())));
        *self.library_values.entry(name.clone()).or_insert_with(add)
    }

    pub(super) fn global(&mut self, name: &Name) -> GlobalId {
        let variable = self.survey.globals[&**name];
        let usage = &self.survey.usage[variable];
        let bound = usage.has_default || (usage.definitions > 0 && !usage.early);
        let missing = !bound && usage.definitions == 0 && !self.module.open && !self.in_library;
        let add = || self.graph.globals.add(Global { name: name.clone(), bound, missing });
        *self.globals.entry(variable).or_insert_with(add)
    }

    /// Whether every use of a global sees the value of its one definition.
    pub(super) fn is_constant(&self, variable: Variable) -> bool {
        let usage = &self.survey.usage[variable];
        !self.module.open && usage.definitions == 1 && !usage.assigned && !usage.early
    }

    /// The name in the library that a global always stands for.
    pub(super) fn is_library_alias(&self, variable: Variable) -> bool {
        let usage = &self.survey.usage[variable];
        match self.in_library {
            true => usage.definitions > 0 || usage.has_default,
            false => usage.has_default && usage.definitions == 0 && !usage.assigned && !self.module.open,
        }
    }

    pub(super) fn read_global(&mut self, name: &Name) -> Atom {
        let variable = self.survey.globals[&**name];
        if self.is_library_alias(variable) {
            return self.library_value(name);
        }
        if let Binding::Value(value) = self.bindings[variable] {
            return value;
        }
        let global = Atom::Global(self.global(name));
        let never_changes = self.is_constant(variable) && self.survey.captures == 0;
        if never_changes { global } else { self.compute(Opcode::Move, &[global]) }
    }

    pub(super) fn assign_global(&mut self, name: &Name, value: ExprId) -> Atom {
        let value = self.named_value(value, Some((self.survey.globals[&**name], name)));
        let global = self.global(name);
        // Writing would bind it, so reading comes first. The library's own globals always have values.
        if !self.graph.globals[global].bound && !self.in_library {
            let read = self.graph.new_var();
            self.add_step(Opcode::Move, Detail::None, Dest::Var(read), &[Atom::Global(global)]);
        }
        self.add_step(Opcode::Move, Detail::None, Dest::Global(global), &[value]);
        Atom::Void
    }

    pub(super) fn define(&mut self, name: &Name, value: ExprId) -> Atom {
        let variable = self.survey.globals[&**name];
        let value = match self.bindings[variable] {
            Binding::Value(procedure) => procedure,
            _ => self.named_value(value, Some((variable, name))),
        };
        let is_everywhere = match value {
            Atom::Var(_) => false,
            Atom::Procedure(procedure) => self.known[procedure].is_global,
            _ => true,
        };
        if is_everywhere && self.is_constant(variable) {
            self.bindings[variable] = Binding::Value(value);
        }
        // It is bound even if no code reads it, for the debugger and for hints about misspelt names.
        let global = self.global(name);
        self.add_step(Opcode::Move, Detail::None, Dest::Global(global), &[value]);
        Atom::Void
    }
}
