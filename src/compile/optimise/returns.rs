//! Gives each path its own copy of a join that soon returns, so that the paths need not match their frames.

use alloc::vec::Vec;

use smallvec::SmallVec;

use crate::compile::flow::Flow;
use crate::compile::graph::{Atom, Block, BlockId, Dest, ExitKind, Graph, Var};
use crate::isa::Opcode;

const MAX_STEPS: usize = 2;
const MAX_ATOMS: usize = 8;

fn is_short_end(block: &Block) -> bool {
    let ends = matches!(block.exit.kind, ExitKind::Return | ExitKind::Call { next: None, .. });
    // A move may hold a heap constant.
    let can_be_copied = || block.steps.iter().all(|step| step.opcode != Opcode::Move);
    ends && block.steps.len() <= MAX_STEPS && block.atoms().nth(MAX_ATOMS).is_none() && can_be_copied()
}

pub fn copy_returns(graph: &mut Graph, flow: &Flow) {
    // With no call, the frames match anyway.
    let calls =
        |blocks: &&[BlockId]| blocks.iter().any(|&block| graph.blocks[block].exit.after_call().is_some());
    let blocks: Vec<BlockId> =
        flow.procedures().map(|(_, blocks)| blocks).filter(calls).flatten().copied().collect();
    for &block in blocks.iter().rev() {
        let ExitKind::Jump(join) = graph.blocks[block].exit.kind else { continue };
        if flow.predecessors[join].len() < 2 || !is_short_end(&graph.blocks[join]) {
            continue;
        }
        let Block { parameters, mut steps, mut exit, .. } = graph.blocks[join].clone();
        let given = graph.blocks[block].exit.args.iter().copied();
        let mut renamed: SmallVec<[(Var, Atom); 4]> = parameters.into_iter().zip(given).collect();
        let rename = |graph: &Graph, renamed: &[(Var, Atom)], atoms: &mut [Atom]| {
            for atom in atoms {
                let old = graph.resolve(*atom);
                *atom = renamed.iter().find(|&&(var, _)| old == Atom::Var(var)).map_or(old, |&(_, new)| new);
            }
        };
        for step in &mut steps {
            rename(graph, &renamed, &mut step.args);
            if let Dest::Var(var) = &mut step.dest {
                let new = graph.new_var();
                renamed.push((core::mem::replace(var, new), Atom::Var(new)));
            }
        }
        rename(graph, &renamed, &mut exit.args);
        graph.blocks[block].steps.append(&mut steps);
        graph.blocks[block].exit = exit;
    }
}
