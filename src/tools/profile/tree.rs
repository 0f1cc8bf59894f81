//! The steps spent under each path of calls, in a tree whose size has a bound.
//!
//! A recursion does not make it deeper: a call that is already on the path leads back to its node.

use alloc::{vec, vec::Vec};

use hashbrown::HashMap;

use super::names::TOP_LEVEL;

/// A call that would go past either limit is counted with its caller.
const MOST_NODES: usize = 100_000;
const DEEPEST: u32 = 100;

pub const ROOT: u32 = 0;

pub struct Node {
    pub procedure: u32,
    /// It has a lower index. The root is its own parent.
    pub parent: u32,
    pub depth: u32,
    /// Those in the procedure itself.
    pub steps: u64,
}

pub struct Tree {
    pub nodes: Vec<Node>,
    /// Where a call of a procedure from a node leads.
    calls: HashMap<(u32, u32), u32>,
}

impl Tree {
    pub fn new() -> Tree {
        Tree {
            nodes: vec![Node { procedure: TOP_LEVEL, parent: ROOT, depth: 0, steps: 0 }],
            calls: HashMap::new(),
        }
    }

    pub fn enter(&mut self, from: u32, procedure: u32) -> u32 {
        if let Some(&node) = self.calls.get(&(from, procedure)) {
            return node;
        }
        if self.calls.len() >= MOST_NODES {
            return from;
        }
        let depth = self.nodes[from as usize].depth + 1;
        let node =
            self.repeated_call(from, procedure).or((depth > DEEPEST).then_some(from)).unwrap_or_else(|| {
                self.nodes.push(Node { procedure, parent: from, depth, steps: 0 });
                self.nodes.len() as u32 - 1
            });
        self.calls.insert((from, procedure), node);
        node
    }

    /// The node on the path where the same caller called the same procedure. It is not enough that the
    /// procedure is on the path: `map` inside `map` is no recursion.
    fn repeated_call(&self, from: u32, procedure: u32) -> Option<u32> {
        let node = |id: u32| &self.nodes[id as usize];
        let caller = node(from).procedure;
        if caller == procedure {
            return Some(from);
        }
        let path = core::iter::successors(Some(from), |&id| Some(node(id).parent));
        path.take_while(|&id| id != ROOT)
            .find(|&id| (node(node(id).parent).procedure, node(id).procedure) == (caller, procedure))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn nodes_after(path: impl IntoIterator<Item = u32>) -> usize {
        let mut tree = Tree::new();
        path.into_iter().fold(ROOT, |node, procedure| tree.enter(node, procedure));
        tree.nodes.len() - 1
    }

    #[test]
    fn recursion_adds_no_nodes_after_its_first_round() {
        assert_eq!(nodes_after([1; 1000]), 1);
        assert_eq!(nodes_after([1, 2].repeat(1000)), 3);
        assert_eq!(nodes_after([1, 2, 1, 3, 1, 4]), 6);
    }

    #[test]
    fn the_tree_has_a_greatest_depth_and_size() {
        assert_eq!(nodes_after(1..1000), DEEPEST as usize);
        let mut tree = Tree::new();
        (1..=MOST_NODES as u32).for_each(|procedure| assert_eq!(tree.enter(ROOT, procedure), procedure));
        assert_eq!(tree.enter(1, 2), 1);
    }
}
