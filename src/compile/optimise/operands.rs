//! Removes moves from and to globals, and of heap constants, by naming them right where they are used.

use alloc::vec::Vec;

use crate::compile::flow::Flow;
use crate::compile::graph::{Atom, Block, Dest, Global, GlobalId, Graph, Step, Var};
use crate::compile::table::Table;
use crate::isa::Opcode;

use super::tidy::resolve_all;

/// How far a read of a global may move.
const REACH: usize = 16;

pub fn fold_moves(graph: &mut Graph, flow: &Flow) {
    let uses = flow.count_uses(graph);
    for &block in &flow.order {
        let mut steps = core::mem::take(&mut graph.blocks[block].steps);
        steps.retain_mut(|step| {
            resolve_all(graph, &mut step.args);
            let is_constant = step.opcode == Opcode::Move && matches!(step.args[0], Atom::Constant(_));
            let once = step.var().filter(|&var| is_constant && uses[var] == 1 && !graph.vars[var].is_content);
            once.map(|var| graph.replace(var, step.args[0])).is_none()
        });
        let mut args = core::mem::take(&mut graph.blocks[block].exit.args);
        resolve_all(graph, &mut args);
        let block = &mut graph.blocks[block];
        (block.steps, block.exit.args) = (steps, args);
        fold_reads(block, &graph.globals, &uses);
        fold_writes(block, &uses);
    }
}

/// Moves the read of a global to its uses, if they all come before anything could change it.
fn fold_reads(block: &mut Block, globals: &Table<GlobalId, Global>, uses: &Table<Var, u32>) {
    for index in 0..block.steps.len() {
        let (read, later) = block.steps[index..].split_first_mut().expect("the index is in range");
        let (Opcode::Move, Some(var), &[global @ Atom::Global(id)]) =
            (read.opcode, read.var(), &read.args[..])
        else {
            continue;
        };
        // The fault for an unbound global must come before any effect.
        let is_passed =
            |step: &Step| step.only_reads() || (globals[id].bound && step.dest != Dest::Global(id));
        let passed = later.iter().take(REACH).take_while(|step| is_passed(step)).count();
        let exit = (passed == later.len()).then_some(&mut block.exit.args);
        let readers = later.iter_mut().take(passed + 1).map(|step| &mut step.args).chain(exit);
        let near = readers.flat_map(|args| args.iter_mut().rev().take(REACH));
        let found: Vec<&mut Atom> = near.filter(|arg| **arg == Atom::Var(var)).collect();
        if !globals[id].missing && !found.is_empty() && found.len() == uses[var] as usize {
            found.into_iter().for_each(|arg| *arg = global);
            read.opcode = Opcode::Nop;
        }
    }
    block.steps.retain(|step| step.opcode != Opcode::Nop);
}

/// Lets a step write its result straight to a global.
fn fold_writes(block: &mut Block, uses: &Table<Var, u32>) {
    block.steps.dedup_by(|write, step| {
        let is_write = write.opcode == Opcode::Move && matches!(write.dest, Dest::Global(_));
        let folds =
            is_write && step.var().is_some_and(|var| write.args[0] == Atom::Var(var) && uses[var] == 1);
        if folds {
            step.dest = write.dest;
        }
        folds
    });
}
