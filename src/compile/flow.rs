//! Finds the procedures and blocks that can run, an order for them, and the loops among them.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use smallvec::SmallVec;

use super::graph::{Atom, Block, BlockId, Callee, Detail, Exit, ExitKind, Graph, MAIN, ProcId, Var};
use super::table::Table;
use crate::isa::{Opcode, Type};

pub struct Flow {
    /// Each procedure that can be reached, with its stretch of `order`.
    procedures: Vec<(ProcId, Range<usize>)>,
    /// A block comes after its predecessors, apart from those that close a loop.
    pub order: Vec<BlockId>,
    pub position: Table<BlockId, u32>,
    pub predecessors: Table<BlockId, SmallVec<[BlockId; 4]>>,
}

impl Flow {
    pub fn new(graph: &Graph) -> Flow {
        Flow::ordered(graph, Exit::successors)
    }

    /// An order in which the likelier way out of a block comes next.
    pub fn likeliest_first(graph: &Graph, loops: &Loops) -> Flow {
        Flow::ordered(graph, |exit| {
            let at_list_end = |block| matches!(exit.kind, ExitKind::Branch { detail: Detail::Type(Type::Nil), yes, .. } if yes == block);
            let mut successors = exit.successors();
            successors.sort_by_key(|&to| (loops.cold[to], u32::MAX - loops.depth(to), at_list_end(to), to));
            successors
        })
    }

    fn ordered(graph: &Graph, successors: impl Fn(&Exit) -> SmallVec<[BlockId; 2]>) -> Flow {
        let (mut procedures, mut order) = (Vec::new(), Vec::new());
        let mut predecessors = graph.blocks.beside(SmallVec::new());
        let mut found = graph.procedures.beside(false);
        let (mut waiting, mut path) = (vec![MAIN], Vec::new());
        found[MAIN] = true;
        while let Some(procedure) = waiting.pop() {
            let (start, entry) = (order.len(), graph.procedures[procedure].entry);
            path.push((entry, successors(&graph.blocks[entry].exit)));
            while let Some((block, unvisited)) = path.last_mut() {
                let block = *block;
                if let Some(next) = unvisited.pop() {
                    predecessors[next].push(block);
                    if predecessors[next].len() == 1 {
                        path.push((next, successors(&graph.blocks[next].exit)));
                    }
                    continue;
                }
                path.pop();
                order.push(block);
                for_each_procedure(&graph.blocks[block], |named| {
                    if !core::mem::replace(&mut found[named], true) {
                        waiting.push(named);
                    }
                });
            }
            order[start..].reverse();
            procedures.push((procedure, start..order.len()));
        }
        procedures.sort_unstable_by_key(|&(procedure, _)| procedure);
        let mut position = graph.blocks.beside(u32::MAX);
        order.iter().zip(0..).for_each(|(&block, index)| position[block] = index);
        Flow { procedures, order, position, predecessors }
    }

    /// Each procedure with its blocks, in the order of the source.
    pub fn procedures(&self) -> impl Iterator<Item = (ProcId, &[BlockId])> {
        self.procedures.iter().map(|(procedure, range)| (*procedure, &self.order[range.clone()]))
    }

    pub fn goes_back(&self, from: BlockId, to: BlockId) -> bool {
        self.position[from] >= self.position[to]
    }

    pub fn starts_loop(&self, block: BlockId) -> bool {
        self.predecessors[block].iter().any(|&from| self.goes_back(from, block))
    }

    /// How often each variable is read.
    pub fn count_uses(&self, graph: &Graph) -> Table<Var, u32> {
        let mut uses = graph.vars.beside(0);
        self.order.iter().for_each(|&block| graph.blocks[block].used().for_each(|var| uses[var] += 1));
        uses
    }
}

/// Visits each procedure that a block calls, closes or uses as a value.
pub fn for_each_procedure(block: &Block, mut visit: impl FnMut(ProcId)) {
    for step in &block.steps {
        if let (Opcode::Closure, Detail::Procedure(procedure)) = (step.opcode, step.detail) {
            visit(procedure);
        }
    }
    block.atoms().for_each(|atom| {
        if let Atom::Procedure(procedure) = atom {
            visit(procedure);
        }
    });
    if let ExitKind::Call { callee: Callee::Direct(procedure), .. } = block.exit.kind {
        visit(procedure);
    }
}

#[derive(Clone, Copy, Default)]
pub struct Loop {
    /// The first block of the loop around it.
    pub outer: Option<BlockId>,
    depth: u32,
    /// It makes a call, and not only in a cold block.
    pub calls: bool,
    /// It can be entered at a block other than its first.
    pub tangled: bool,
    /// It is a procedure's own loop, and the procedure also calls itself. Most of its runs end at once.
    pub recursive: bool,
}

/// Where the time is likely to go. A loop is named by its first block.
pub struct Loops {
    pub innermost: Table<BlockId, Option<BlockId>>,
    pub loops: Table<BlockId, Loop>,
    pub cold: Table<BlockId, bool>,
}

impl Loops {
    pub fn new(graph: &Graph, flow: &Flow) -> Loops {
        let (innermost, loops) = (graph.blocks.beside(None), graph.blocks.beside(Loop::default()));
        let mut found = Loops { innermost, loops, cold: cold_blocks(graph, flow) };
        let mut merged_into = graph.blocks.beside(None);
        for (procedure, blocks) in flow.procedures() {
            for &head in blocks.iter().rev().filter(|&&block| flow.starts_loop(block)) {
                found.gather(graph, flow, head, &mut merged_into);
            }
            for &head in blocks {
                let outer_depth = found.loops[head].outer.map_or(0, |outer| found.loops[outer].depth);
                found.loops[head].depth = outer_depth + 1;
            }
            if let ExitKind::Jump(head) = graph.blocks[blocks[0]].exit.kind {
                found.loops[head].recursive = blocks.iter().any(|&block| {
                    let kind = graph.blocks[block].exit.kind;
                    matches!(kind, ExitKind::Call { callee, .. } if callee == Callee::Direct(procedure))
                });
            }
        }
        found
    }

    fn depth(&self, block: BlockId) -> u32 {
        self.innermost[block].map_or(0, |head| self.loops[head].depth)
    }

    /// Walks back from the ends of a loop to its head. Inner loops are known, and count as one block.
    fn gather(
        &mut self,
        graph: &Graph,
        flow: &Flow,
        head: BlockId,
        merged_into: &mut Table<BlockId, Option<BlockId>>,
    ) {
        let calls = |block: BlockId| graph.blocks[block].exit.after_call().is_some() && !self.cold[block];
        let mut found = Loop { calls: calls(head), ..Loop::default() };
        let mut waiting = flow.predecessors[head].clone();
        waiting.retain(|from| flow.goes_back(*from, head));
        self.innermost[head] = Some(head);
        while let Some(mut block) = waiting.pop() {
            while let Some(outer) = merged_into[block] {
                merged_into[block] = merged_into[outer].or(Some(outer));
                block = outer;
            }
            if flow.goes_back(head, block) {
                found.tangled |= block != head;
                continue;
            }
            merged_into[block] = Some(head);
            match self.innermost[block] {
                Some(_) => self.loops[block].outer = Some(head),
                None => self.innermost[block] = Some(head),
            }
            found.calls |= calls(block) || self.loops[block].calls;
            found.tangled |= self.loops[block].tangled;
            waiting.extend_from_slice(&flow.predecessors[block]);
        }
        self.loops[head] = found;
    }
}

/// The blocks that lead only to an error, and those that only cold blocks lead to.
fn cold_blocks(graph: &Graph, flow: &Flow) -> Table<BlockId, bool> {
    let mut cold = graph.blocks.beside(false);
    for &block in flow.order.iter().rev() {
        let exit = &graph.blocks[block].exit;
        cold[block] = match exit.kind {
            ExitKind::Stop(opcode) => opcode == Opcode::Panic,
            ExitKind::Return | ExitKind::Call { next: None, .. } => false,
            _ => exit.successors().iter().all(|&next| cold[next]),
        };
    }
    for &block in &flow.order {
        let mut sources =
            flow.predecessors[block].iter().filter(|&&from| !flow.goes_back(from, block)).peekable();
        let follows_cold = sources.peek().is_some() && sources.all(|&from| cold[from]);
        cold[block] |= graph.blocks[block].cold || follows_cold;
    }
    cold
}
