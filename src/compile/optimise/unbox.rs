//! Takes apart each box that only its own procedure sees, unless it lives across a call that may return twice.
//!
//! A call may capture a continuation, which copies the frame. An assignment must be seen by every copy,
//! so only there does an assigned variable need a place in the heap.

use alloc::vec::Vec;

use hashbrown::HashMap;

use crate::compile::flow::Flow;
use crate::compile::graph::{Atom, BlockId, Content, ContentId, Dest, ExitKind, Graph, Var, VarInfo, vars};
use crate::compile::liveness::Liveness;
use crate::compile::table::Table;
use crate::compile::{Refusal, footprint};
use crate::isa::Opcode;

pub fn unbox(graph: &mut Graph, flow: &Flow) -> Result<(), Refusal> {
    let blocks = || flow.order.iter().map(|&block| &graph.blocks[block]);
    let steps = || blocks().flat_map(|block| &block.steps);
    let boxes: Vec<Var> =
        steps().filter(|step| step.opcode == Opcode::Box).filter_map(|step| step.var()).collect();
    if boxes.is_empty() {
        return Ok(());
    }
    let liveness = Liveness::new(graph, flow);
    let mut needless = graph.vars.beside(false);
    boxes.iter().for_each(|&holder| needless[holder] = !liveness.pinned[holder]);
    for step in steps() {
        step.used_as_values().for_each(|var| needless[var] = false);
    }
    for exit in blocks().map(|block| &block.exit) {
        let across = exit
            .after_call()
            .filter(|_| graph.may_reenter)
            .into_iter()
            .flat_map(|next| &liveness.at_start[next])
            .copied();
        vars(&exit.args).chain(across).for_each(|var| needless[var] = false);
    }

    let live_boxes = |block: BlockId| liveness.at_start[block].iter().copied().filter(|&var| needless[var]);
    let mut inherited: Table<BlockId, Vec<Var>> = graph.blocks.beside(Vec::new());
    for &block in &flow.order {
        if flow.predecessors[block].len() > 1 {
            inherited[block] = live_boxes(block).map(|_| new_content(graph)).collect();
            graph.blocks[block].parameters.extend_from_slice(&inherited[block]);
        }
        let mut contents: HashMap<Var, Var> =
            live_boxes(block).zip(inherited[block].iter().copied()).collect();
        graph.footprint.charge(inherited[block].len(), footprint::CONTENT);
        let note = |earlier, (holder, &value)| Some(graph.contents.add(Content { holder, value, earlier }));
        let latest = live_boxes(block).zip(&inherited[block]).fold(None, note);
        rewrite_steps(graph, block, &needless, &mut contents, latest);
        for next in graph.blocks[block].exit.successors() {
            let passed = live_boxes(next).map(|holder| contents[&holder]);
            match graph.blocks[block].exit.kind {
                ExitKind::Jump(_) if flow.predecessors[next].len() > 1 => {
                    graph.blocks[block].exit.args.extend(passed.map(Atom::Var));
                }
                _ => inherited[next] = passed.collect(),
            }
        }
        graph.footprint.check()?;
    }
    Ok(())
}

fn new_content(graph: &mut Graph) -> Var {
    graph.footprint.charge(1, footprint::VARIABLE);
    graph.vars.add(VarInfo { replacement: None, is_content: true })
}

/// Each store becomes a move to a new variable, which the debugger can show under the box's name.
fn rewrite_steps(
    graph: &mut Graph,
    block: BlockId,
    needless: &Table<Var, bool>,
    contents: &mut HashMap<Var, Var>,
    mut latest: Option<ContentId>,
) {
    let mut steps = core::mem::take(&mut graph.blocks[block].steps);
    steps.retain_mut(|step| {
        step.site.contents = latest;
        let Some(holder) = step.holder().filter(|&holder| needless[holder]) else { return true };
        if let (Opcode::Unbox, Some(read)) = (step.opcode, step.var()) {
            graph.replace(read, Atom::Var(contents[&holder]));
            return false;
        }
        let content = new_content(graph);
        contents.insert(holder, content);
        latest = Some(graph.contents.add(Content { holder, value: content, earlier: latest }));
        step.args.drain(..step.args.len() - 1);
        (step.opcode, step.dest) = (Opcode::Move, Dest::Var(content));
        true
    });
    graph.blocks[block].steps = steps;
    graph.blocks[block].exit.site.contents = latest;
}
