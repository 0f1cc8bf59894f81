//! Without optimisation, this stands in for `unbox`: an assigned variable that needs no box gets one stack slot.
//!
//! The slot is a pinned variable that is assigned more than once, so no pass that rewrites the graph may follow.

use crate::compile::flow::Flow;
use crate::compile::graph::{Dest, Graph, vars};
use crate::isa::Opcode;

pub fn assign_in_slots(graph: &mut Graph, flow: &Flow) {
    // A continuation copies the slots, and every copy must see an assignment.
    if graph.may_reenter {
        return;
    }
    let mut needless = graph.vars.beside(false);
    for block in flow.order.iter().map(|&block| &graph.blocks[block]) {
        for step in &block.steps {
            step.used_as_values().for_each(|var| needless[var] = false);
            step.var().into_iter().for_each(|var| needless[var] = step.opcode == Opcode::Box);
        }
        vars(&block.exit.args).for_each(|var| needless[var] = false);
    }
    for &block in &flow.order {
        for step in &mut graph.blocks[block].steps {
            let Some(holder) = step.holder().filter(|&holder| needless[holder]) else { continue };
            graph.vars[holder].is_content = true;
            if step.opcode == Opcode::SetBox {
                step.args.remove(0);
                step.dest = Dest::Var(holder);
            }
            step.opcode = Opcode::Move;
        }
    }
}
