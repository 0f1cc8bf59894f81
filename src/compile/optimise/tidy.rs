//! Cleans up after the other passes: applies replacements, folds constants and shortens paths.

use super::prune::prune;
use crate::compile::flow::Flow;
use crate::compile::fold::fold;
use crate::compile::graph::{
    Atom, Atoms, BlockId, Callee, Detail, Exit, ExitKind, FALSE, Graph, Var, branches_of, vars,
};
use crate::compile::table::Table;
use crate::isa::Opcode;

/// A shortened path may allow more, but a few rounds find nearly all.
const ROUNDS: usize = 4;

pub fn tidy(graph: &mut Graph) -> Flow {
    let mut flow = Flow::new(graph);
    for round in 1..=ROUNDS {
        // An inner loop must be done before the outer one, and a join after those that lead to it.
        for &block in flow.order.iter().rev().chain(&flow.order) {
            drop_needless_parameters(graph, &flow, block);
        }
        let mut reached = graph.procedures.beside(false);
        flow.procedures().for_each(|(procedure, _)| reached[procedure] = true);
        let mut changed = false;
        for &block in &flow.order {
            graph.blocks[block].steps.retain(|step| step.mark().is_none_or(|procedure| reached[procedure]));
            changed |= simplify(graph, block);
        }
        prune(graph, &flow);
        flow.order.iter().for_each(|&block| merge_successors(graph, &flow, block));
        let mut uses = flow.count_uses(graph);
        for &block in flow.order.iter().rev() {
            changed |= round < ROUNDS && thread_jump(graph, block, &mut uses);
            fuse_test(graph, block, &uses);
        }
        flow = Flow::new(graph);
        if separate_branches(graph, &flow) {
            flow = Flow::new(graph);
        }
        if !changed {
            break;
        }
    }
    flow
}

/// Replaces each parameter that is always given the same value.
fn drop_needless_parameters(graph: &mut Graph, flow: &Flow, block: BlockId) {
    let sources = &flow.predecessors[block];
    if sources.first().is_none_or(|&from| graph.blocks[from].exit.kind != ExitKind::Jump(block)) {
        return;
    }
    for index in (0..graph.blocks[block].parameters.len()).rev() {
        let parameter = graph.blocks[block].parameters[index];
        let given = sources.iter().map(|&from| graph.resolve(graph.blocks[from].exit.args[index]));
        let mut given = given.filter(|&value| value != Atom::Var(parameter));
        if let Some(only) = given.next().filter(|&first| given.all(|value| value == first)) {
            drop(given);
            graph.replace(parameter, only);
            graph.blocks[block].parameters.remove(index);
            sources.iter().for_each(|&from| _ = graph.blocks[from].exit.args.remove(index));
        }
    }
}

/// Applies the replacements, and shortens their chains for the next time.
pub fn resolve_all(graph: &mut Graph, atoms: &mut [Atom]) {
    for atom in atoms {
        let last = graph.resolve(*atom);
        while let Some(var) = atom.var().filter(|_| *atom != last) {
            *atom = graph.vars[var].replacement.replace(last).unwrap_or(last);
        }
    }
}

/// Folds what has become constant in a block. Tells whether its exit changed.
fn simplify(graph: &mut Graph, block: BlockId) -> bool {
    let mut steps = core::mem::take(&mut graph.blocks[block].steps);
    steps.retain_mut(|step| {
        resolve_all(graph, &mut step.args);
        let folded = step.var().zip(fold(graph, step.opcode, step.detail, &step.args));
        folded.map(|(var, value)| graph.replace(var, value)).is_none()
    });
    graph.blocks[block].steps = steps;

    let mut args = core::mem::take(&mut graph.blocks[block].exit.args);
    resolve_all(graph, &mut args);
    let before = graph.blocks[block].exit.kind;
    let mut kind = before;
    match &mut kind {
        &mut ExitKind::Branch { test, detail, yes, no } => {
            if let Some(answer) = fold(graph, test, detail, &args) {
                kind = ExitKind::Jump(if answer == FALSE { no } else { yes });
                args.clear();
            }
        }
        ExitKind::Call { callee, .. } => {
            if let (Callee::Value { count }, Some(&Atom::Procedure(known))) = (*callee, args.last())
                && graph.procedures[known].arity.is_some_and(|it| !it.rest && it.required == count)
            {
                *callee = Callee::Direct(known);
                args.pop();
            }
        }
        _ => {}
    }
    let exit = &mut graph.blocks[block].exit;
    (exit.kind, exit.args) = (kind, args);
    kind != before
}

/// Appends the blocks that only this one jumps to.
fn merge_successors(graph: &mut Graph, flow: &Flow, block: BlockId) {
    while let ExitKind::Jump(next) = graph.blocks[block].exit.kind
        && flow.predecessors[next].len() == 1
        && graph.blocks[next].parameters.is_empty()
    {
        let merged = &mut graph.blocks[next];
        let unreached = Exit::unreached(merged.exit.site);
        let (steps, exit) =
            (core::mem::take(&mut merged.steps), core::mem::replace(&mut merged.exit, unreached));
        graph.blocks[block].steps.extend(steps);
        graph.blocks[block].exit = exit;
    }
}

/// Turns a test and a branch on its answer into one branch.
fn fuse_test(graph: &mut Graph, block: BlockId, uses: &Table<Var, u32>) {
    let block = &mut graph.blocks[block];
    while let ExitKind::Branch { test: Opcode::Same, yes, no, .. } = block.exit.kind
        && let [Atom::Var(answer), FALSE] = block.exit.args[..]
        && uses[answer] == 1
        && let Some(step) =
            block.steps.pop_if(|it| it.var() == Some(answer) && branches_of(it.opcode).is_some())
    {
        let kind = ExitKind::Branch { test: step.opcode, detail: step.detail, yes: no, no: yes };
        block.exit = Exit { kind, args: step.args, site: step.site };
    }
}

/// Replaces a jump to a block that only returns, jumps on, or tests its parameter, by that block's exit.
fn thread_jump(graph: &mut Graph, block: BlockId, uses: &mut Table<Var, u32>) -> bool {
    let ExitKind::Jump(next) = graph.blocks[block].exit.kind else { return false };
    let (given, target) = (&graph.blocks[block].exit.args, &graph.blocks[next]);
    let is_worth_it = match target.exit.kind {
        // A branch can go straight to a return that takes no values.
        ExitKind::Return => !given.is_empty() || !graph.blocks[block].steps.is_empty(),
        ExitKind::Jump(_) => true,
        ExitKind::Branch { test: Opcode::Same, detail: Detail::None, .. } => {
            target.parameters.len() == 1 && target.exit.args[..] == [Atom::Var(target.parameters[0]), FALSE]
        }
        _ => false,
    };
    let is_used_only_there =
        |&it: &Var| vars(&target.exit.args).filter(|&var| var == it).count() == uses[it] as usize;
    if next == block
        || !target.steps.is_empty()
        || !is_worth_it
        || !target.parameters.iter().all(is_used_only_there)
    {
        return false;
    }
    let substitute = |&atom: &Atom| {
        target.parameters.iter().position(|&it| Atom::Var(it) == atom).map_or(atom, |index| given[index])
    };
    let args: Atoms = target.exit.args.iter().map(substitute).collect();
    vars(given).for_each(|var| uses[var] -= 1);
    vars(&args).for_each(|var| uses[var] += 1);
    let exit = Exit { args, ..target.exit };
    // A shorter jump allows nothing more, unless it leaves a block with one predecessor.
    let allows_more = !matches!(exit.kind, ExitKind::Return);
    graph.blocks[block].exit = exit;
    allows_more
}

/// Gives each branch blocks of its own to go to, where the moves for a join can be put.
fn separate_branches(graph: &mut Graph, flow: &Flow) -> bool {
    let mut changed = false;
    for &block in &flow.order {
        let Exit { kind: ExitKind::Branch { test, detail, yes, no }, site, .. } = graph.blocks[block].exit
        else {
            continue;
        };
        let [yes, no] = [yes, no].map(|target| {
            let is_shared = flow.predecessors[target].len() > 1;
            changed |= is_shared;
            if is_shared { graph.new_forwarder(target, site) } else { target }
        });
        graph.blocks[block].exit.kind = ExitKind::Branch { test, detail, yes, no };
    }
    changed
}
