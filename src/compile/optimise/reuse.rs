//! Reuses what has been worked out already: a second `(car x)`, or a test whose answer is known here.
//!
//! Nothing is remembered across a call, since saving a value costs as much as working it out again.

use alloc::vec::Vec;

use super::tidy::resolve_all;
use crate::compile::flow::Flow;
use crate::compile::graph::{Atom, BlockId, Dest, Detail, Exit, ExitKind, FALSE, Graph, Step};
use crate::compile::table::Table;
use crate::isa::Opcode;

/// Each fact may keep a register busy.
const MAX_FACTS: usize = 12;

/// An instruction, its one or two sources and its result.
#[derive(Clone, Copy, PartialEq)]
struct Fact {
    question: (Opcode, Detail, [Atom; 2]),
    answer: Atom,
}

#[derive(Clone, Default)]
struct Facts(Vec<Fact>);

/// Whether the result depends on the contents of an object.
fn is_load(opcode: Opcode) -> bool {
    use Opcode::*;
    matches!(opcode, Car | Cdr | Unbox | Field | VectorRef | StringRef | BytesRef)
}

/// Whether the result depends only on the sources.
pub fn is_fixed(opcode: Opcode) -> bool {
    use Opcode::*;
    matches!(opcode, NumAdd | NumSub | NumMul | NumDiv | NumQuotient | NumRemainder | NumModulo | NumInexact)
        || matches!(opcode, NumEq | NumLt | NumLe | NumGt | NumGe | Same | Eqv | Is | Instance)
        || matches!(opcode, VectorLength | StringLength | BytesLength | Captured)
}

fn question(opcode: Opcode, detail: Detail, args: &[Atom]) -> (Opcode, Detail, [Atom; 2]) {
    (opcode, detail, [args[0], args.get(1).copied().unwrap_or(Atom::Void)])
}

impl Facts {
    fn answer(&self, opcode: Opcode, detail: Detail, args: &[Atom]) -> Option<Atom> {
        let question = question(opcode, detail, args);
        self.0.iter().find(|fact| fact.question == question).map(|fact| fact.answer)
    }

    fn learn(&mut self, opcode: Opcode, detail: Detail, args: &[Atom], answer: Atom) {
        if self.0.len() == MAX_FACTS {
            self.0.remove(0);
        }
        self.0.push(Fact { question: question(opcode, detail, args), answer });
    }

    /// Forgets what a step may change.
    fn run(&mut self, step: &Step) {
        let changed = match (step.opcode, step.dest) {
            (_, Dest::Global(global)) => {
                return self.0.retain(|it| !it.question.2.contains(&Atom::Global(global)));
            }
            (Opcode::Trap, _) => return self.0.retain(|fact| !is_load(fact.question.0)),
            (Opcode::SetCar, _) => Opcode::Car,
            (Opcode::SetCdr, _) => Opcode::Cdr,
            (Opcode::SetBox, _) => Opcode::Unbox,
            (Opcode::SetField, _) => Opcode::Field,
            (Opcode::VectorSet, _) => Opcode::VectorRef,
            (Opcode::StringSet, _) => Opcode::StringRef,
            (Opcode::BytesSet, _) => Opcode::BytesRef,
            _ => return,
        };
        // Another field of a record stays as it was.
        self.0.retain(|fact| (fact.question.0, fact.question.1) != (changed, step.detail));
        if let [object, .., value] = step.args[..] {
            let sources = [object, if step.args.len() == 3 { step.args[1] } else { Atom::Void }];
            self.learn(changed, step.detail, &sources, value);
        }
    }
}

pub fn reuse_results(graph: &mut Graph, flow: &Flow) {
    let mut inherited: Table<BlockId, Option<Facts>> = graph.blocks.beside(None);
    for &block in &flow.order {
        let mut facts = inherited[block].take().filter(|_| !flow.starts_loop(block)).unwrap_or_default();
        let mut steps = core::mem::take(&mut graph.blocks[block].steps);
        steps.retain_mut(|step| {
            resolve_all(graph, &mut step.args);
            match step.var().filter(|_| is_load(step.opcode) || is_fixed(step.opcode)) {
                Some(var) if let Some(answer) = facts.answer(step.opcode, step.detail, &step.args) => {
                    graph.replace(var, answer);
                    return false;
                }
                Some(var) => facts.learn(step.opcode, step.detail, &step.args, Atom::Var(var)),
                None => facts.run(step),
            }
            true
        });
        graph.blocks[block].steps = steps;

        let Exit { kind, mut args, site } = graph.blocks[block].exit.clone();
        resolve_all(graph, &mut args);
        let mut pass_on = |next: BlockId, facts: Facts| match &mut inherited[next] {
            Some(earlier) => earlier.0.retain(|fact| facts.0.contains(fact)),
            none => *none = Some(facts),
        };
        match kind {
            ExitKind::Jump(next) => pass_on(next, facts),
            ExitKind::Branch { test, detail, yes, no } => {
                if let Some(answer @ Atom::Bool(_)) = facts.answer(test, detail, &args) {
                    graph.blocks[block].exit =
                        Exit::jump(if answer == FALSE { no } else { yes }, Default::default(), site);
                }
                for (next, truth) in [(yes, true), (no, false)] {
                    let mut facts = facts.clone();
                    facts.learn(test, detail, &args, Atom::Bool(truth));
                    pass_on(next, facts);
                }
            }
            _ => {}
        }
    }
}
