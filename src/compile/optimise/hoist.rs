//! Moves work out of loops: the fetching of captured values, and what a loop's test works out afresh each round.

use alloc::vec::Vec;

use super::reuse::is_fixed;
use super::tidy::resolve_all;
use crate::compile::flow::{Flow, Loop, Loops};
use crate::compile::graph::{Atom, BlockId, Graph, Step, vars};
use crate::compile::table::Table;
use crate::isa::Opcode;

/// Each costs an instruction even if the loop ends at once.
const MAX_HOISTED: usize = 6;

pub fn hoist(graph: &mut Graph, flow: &Flow) {
    if !flow.order.iter().any(|&block| flow.starts_loop(block)) {
        return;
    }
    let loops = Loops::new(graph, flow);
    hoist_captured(graph, flow, &loops);
    for &head in flow.order.iter().filter(|&&block| loops.innermost[block] == Some(block)) {
        if let Some(before) = only_entry(flow, &loops, head) {
            hoist_from_head(graph, head, before);
        }
    }
}

/// The one block through which a loop is entered, if work is worth moving there.
fn only_entry(flow: &Flow, loops: &Loops, head: BlockId) -> Option<BlockId> {
    let mut entries = flow.predecessors[head].iter().filter(|&&from| !flow.goes_back(from, head));
    let Loop { tangled, recursive, .. } = loops.loops[head];
    entries.next().copied().filter(|_| entries.next().is_none() && !tangled && !recursive)
}

/// The head runs at least once, so a step of it that would fault there faults as well before the loop.
fn hoist_from_head(graph: &mut Graph, head: BlockId, before: BlockId) {
    let mut steps = core::mem::take(&mut graph.blocks[head].steps);
    let mut changing = graph.blocks[head].parameters.clone();
    let count = steps.iter().take(MAX_HOISTED).take_while(|step| step.only_reads()).count();
    let is_invariant = |step: &mut Step| {
        resolve_all(graph, &mut step.args);
        // `SAME` may guard a global that changes.
        let is_invariant = is_fixed(step.opcode)
            && step.opcode != Opcode::Same
            && !vars(&step.args).any(|var| changing.contains(&var));
        changing.extend(step.var().filter(|_| !is_invariant));
        is_invariant
    };
    let mut hoisted: Vec<Step> = steps.extract_if(..count, is_invariant).collect();
    graph.blocks[before].steps.append(&mut hoisted);
    graph.blocks[head].steps = steps;
}

fn hoist_captured(graph: &mut Graph, flow: &Flow, loops: &Loops) {
    // For each loop, the block just before the outermost loop that it can be hoisted from.
    let mut before: Table<BlockId, Option<BlockId>> = graph.blocks.beside(None);
    let mut hoisted: Table<BlockId, Vec<Step>> = graph.blocks.beside(Vec::new());
    for &block in &flow.order {
        let Some(head) = loops.innermost[block] else { continue };
        if head == block {
            before[head] =
                loops.loops[head].outer.and_then(|outer| before[outer]).or(only_entry(flow, loops, head));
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
    flow.order.iter().for_each(|&block| graph.blocks[block].steps.append(&mut hoisted[block]));
}
