//! Removes the steps and parameters whose values nothing needs.

use crate::compile::flow::Flow;
use crate::compile::graph::{Atom, BlockId, ExitKind, Graph, Step, Var, vars};
use crate::isa::Opcode;

#[derive(Clone, Copy)]
enum Definition {
    Step(BlockId, u32),
    Parameter(BlockId, u32),
}

/// Whether a step can neither fault nor change anything.
fn is_harmless(graph: &Graph, step: &Step) -> bool {
    use Opcode::*;
    let is_unbound = |arg: &Atom| matches!(*arg, Atom::Global(global) if !graph.globals[global].bound);
    matches!(
        step.opcode,
        Move | Cons | List | Vector | Values | Box | Unbox | Closure | Captured | Same | Eqv | Is
    ) && step.var().is_some()
        && !step.args.iter().any(is_unbound)
}

pub fn prune(graph: &mut Graph, flow: &Flow) {
    let mut definitions = graph.vars.beside(None);
    let mut waiting = graph.kept_vars();
    for &id in &flow.order {
        let block = &graph.blocks[id];
        for (&parameter, index) in block.parameters.iter().zip(0..) {
            definitions[parameter] = Some(Definition::Parameter(id, index));
        }
        for (step, index) in block.steps.iter().zip(0..) {
            match step.var().filter(|_| is_harmless(graph, step)) {
                Some(var) => definitions[var] = Some(Definition::Step(id, index)),
                None => waiting.extend(vars(&step.args).chain(step.var())),
            }
            // A loop that piles up data keeps it, even unread, so that a runaway one meets the memory limit.
            if matches!(
                step.opcode,
                Opcode::Cons | Opcode::List | Opcode::Vector | Opcode::Box | Opcode::Closure
            ) {
                let is_parameter = |&var: &Var| matches!(definitions[var], Some(Definition::Parameter(..)));
                waiting.extend(vars(&step.args).filter(is_parameter));
            }
        }
        if !matches!(block.exit.kind, ExitKind::Jump(_)) {
            waiting.extend(vars(&block.exit.args));
        }
    }

    let mut needed = graph.vars.beside(false);
    while let Some(var) = waiting.pop() {
        needed[var] = true;
        match definitions[var].take() {
            Some(Definition::Step(block, index)) => {
                waiting.extend(vars(&graph.blocks[block].steps[index as usize].args))
            }
            Some(Definition::Parameter(block, index)) => {
                let exits = flow.predecessors[block].iter().map(|&from| &graph.blocks[from].exit);
                let jumps = exits.filter(|exit| exit.kind == ExitKind::Jump(block));
                waiting.extend(jumps.filter_map(|jump| jump.args[index as usize].var()));
            }
            None => {}
        }
    }

    let mut is_jumped_to = graph.blocks.beside(false);
    for &block in &flow.order {
        graph.blocks[block].steps.retain(|step| step.var().is_none_or(|var| needed[var]));
        if let ExitKind::Jump(target) = graph.blocks[block].exit.kind {
            is_jumped_to[target] = true;
            let args = graph.blocks[block].exit.args.iter().zip(&graph.blocks[target].parameters);
            graph.blocks[block].exit.args =
                args.filter(|&(_, &it)| needed[it]).map(|(&arg, _)| arg).collect();
        }
    }
    for &block in flow.order.iter().filter(|&&block| is_jumped_to[block]) {
        graph.blocks[block].parameters.retain(|parameter| needed[*parameter]);
    }
}
