//! Fetches the captured values that a loop uses once, before the loop.

use alloc::vec::Vec;

use crate::compile::flow::{Flow, Loops};
use crate::compile::graph::{Atom, BlockId, Graph, Step};
use crate::compile::table::Table;
use crate::isa::Opcode;

/// Each costs an instruction even if the loop ends at once.
const MAX_HOISTED: usize = 6;

pub fn hoist_captured(graph: &mut Graph, flow: &Flow) {
    let with_closures =
        || flow.procedures().filter(|&(procedure, _)| graph.procedures[procedure].closure.is_some());
    let blocks: Vec<BlockId> = with_closures().flat_map(|(_, blocks)| blocks).copied().collect();
    if !blocks.iter().any(|&block| flow.starts_loop(block)) {
        return;
    }
    let loops = Loops::new(graph, flow);
    // For each loop, the block just before the outermost loop that it can be hoisted from.
    let mut before: Table<BlockId, Option<BlockId>> = graph.blocks.beside(None);
    let mut hoisted: Table<BlockId, Vec<Step>> = graph.blocks.beside(Vec::new());
    for &block in &blocks {
        let Some(head) = loops.innermost[block] else { continue };
        if head == block {
            let found = loops.loops[head];
            let mut entries = flow.predecessors[head].iter().filter(|&&from| !flow.goes_back(from, head));
            let only_entry = entries.next().copied().filter(|_| entries.next().is_none());
            let own = only_entry.filter(|_| !found.tangled && !found.recursive);
            before[head] = found.outer.and_then(|outer| before[outer]).or(own);
        }
        let Some(target) = before[head].filter(|_| !loops.cold[block]) else { continue };
        let mut steps = core::mem::take(&mut graph.blocks[block].steps);
        steps.retain(|step| {
            let Some(var) = step.var().filter(|_| step.opcode == Opcode::Captured) else { return true };
            match hoisted[target].iter().find(|earlier| earlier.detail == step.detail).and_then(Step::var) {
                Some(earlier) => graph.replace(var, Atom::Var(earlier)),
                None if hoisted[target].len() < MAX_HOISTED => hoisted[target].push(step.clone()),
                None => return true,
            }
            false
        });
        graph.blocks[block].steps = steps;
    }
    blocks.iter().for_each(|&block| graph.blocks[block].steps.append(&mut hoisted[block]));
}
