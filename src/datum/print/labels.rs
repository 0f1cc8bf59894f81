//! Finds the objects that need a datum label, and numbers them in the order of printing.

use alloc::vec::Vec;
use core::hash::Hash;

use hashbrown::{HashMap, hash_map::Entry};
use smallvec::SmallVec;

use super::{Graph, Shape, Style};

/// How many objects to walk without a table before suspecting that the walk is exponential.
const LONGEST_PLAIN_WALK: usize = 1 << 24;

pub enum Label {
    /// `#0=`
    Definition(usize),
    /// `#0#`
    Reference(usize),
}

pub struct Labels<R> {
    /// An object gets its number when it is first printed.
    numbers: HashMap<R, Option<usize>>,
    defined: usize,
}

impl<R: Copy + Eq + Hash> Labels<R> {
    pub fn none() -> Self {
        Labels { numbers: HashMap::new(), defined: 0 }
    }

    /// Searches depth first, for at most `most_steps` steps.
    pub fn find(graph: &impl Graph<Ref = R>, root: R, style: Style, most_steps: usize) -> Self {
        let mut labels = Self::none();
        let labels_shared = style == Style::WriteShared;
        if !labels_shared && surely_ends(graph, root, most_steps.min(LONGEST_PLAIN_WALK)) {
            return labels;
        }
        // Every object met so far, and whether it is on the path from the root.
        let mut on_path: HashMap<R, bool> = HashMap::new();
        let mut path: Vec<(R, usize)> = Vec::new();
        let mut next = Some(root);
        for _ in 0..most_steps {
            if let Some(object) = next.filter(|&object| is_compound(graph, object)) {
                match on_path.entry(object) {
                    Entry::Vacant(entry) => {
                        entry.insert(true);
                        path.push((object, 0));
                    }
                    Entry::Occupied(entry) if labels_shared || *entry.get() => {
                        labels.numbers.insert(object, None);
                    }
                    Entry::Occupied(_) => {}
                }
            }
            let Some((parent, index)) = path.last_mut() else { break };
            next = child(graph, *parent, *index);
            *index += 1;
            if next.is_none() {
                on_path.insert(*parent, false);
                path.pop();
            }
        }
        labels
    }

    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty()
    }

    #[inline]
    pub fn has(&self, object: R) -> bool {
        !self.is_empty() && self.numbers.contains_key(&object)
    }

    /// The label to print where `object` occurs, if it has one.
    #[inline]
    pub fn mention(&mut self, object: R) -> Option<Label> {
        if self.is_empty() {
            return None;
        }
        Some(match self.numbers.get_mut(&object)? {
            Some(number) => Label::Reference(*number),
            unnumbered => {
                self.defined += 1;
                Label::Definition(*unnumbered.insert(self.defined - 1))
            }
        })
    }
}

fn is_compound<G: Graph>(graph: &G, object: G::Ref) -> bool {
    !matches!(graph.shape(object), Shape::Atom | Shape::Nil)
}

fn child<G: Graph>(graph: &G, parent: G::Ref, index: usize) -> Option<G::Ref> {
    match graph.shape(parent) {
        Shape::Pair(car, cdr) => [car, cdr].get(index).copied(),
        Shape::Vector(length) | Shape::Record(length) if index < length => Some(graph.element(parent, index)),
        _ => None,
    }
}

/// Walks `root` as a tree, which needs no table. Most data pass; the rest get the full search.
///
/// A walk that never ends repeats itself, and Brent's trick notices that early: keep one object as a
/// landmark, and move the landmark each time the number of objects met doubles.
fn surely_ends<G: Graph>(graph: &G, root: G::Ref, most_steps: usize) -> bool {
    let mut pending: SmallVec<[(G::Ref, usize); 16]> = smallvec::smallvec![(root, 0)];
    let mut landmark = None;
    let mut met = 0_usize;
    for _ in 0..most_steps {
        let Some((object, index)) = pending.pop() else { return true };
        if index == 0 {
            if landmark == Some(object) {
                return false;
            }
            met += 1;
            if met.is_power_of_two() {
                landmark = Some(object);
            }
        }
        let children = match graph.shape(object) {
            Shape::Pair(car, cdr) => [Some(cdr), Some(car)],
            Shape::Vector(length) | Shape::Record(length) if index < length => {
                pending.push((object, index + 1));
                [Some(graph.element(object, index)), None]
            }
            _ => continue,
        };
        for child in children.into_iter().flatten().filter(|&child| is_compound(graph, child)) {
            pending.push((child, 0));
        }
    }
    false
}
