//! Finds the objects that need a datum label, and numbers them in the order of printing.
//!
//! The same search makes sure that the printer's scratch space will do, since printing cannot be taken back.

use alloc::vec::Vec;

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::{Graph, Reference, Shape, Style};

/// How many objects to walk without a table before suspecting that the walk is exponential.
const LONGEST_PLAIN_WALK: usize = 1 << 24;

/// What each costs: an object that the printer has opened, and an entry of a table with its spare room.
const OPEN_BYTES: usize = 16;
const LABEL_BYTES: usize = 32;
const MARKS_BYTES: usize = 80;

/// The scratch space is too small.
#[derive(Debug)]
pub struct NoRoom;

#[derive(Clone, Copy)]
pub struct Limits {
    /// The search gives what it has found after so many steps.
    pub steps: usize,
    /// It fails if it, or printing afterwards, would take more.
    pub bytes: usize,
}

pub enum Label {
    /// `#0=`
    Definition(u32),
    /// `#0#`
    Reference(u32),
}

pub struct Labels {
    /// By address. An object gets its number when it is first printed.
    numbers: HashMap<u32, Option<u32>>,
    defined: u32,
}

impl Labels {
    pub fn none() -> Self {
        Labels { numbers: HashMap::new(), defined: 0 }
    }

    /// Searches with no limit on the scratch space.
    pub fn find_freely<G: Graph>(graph: &G, root: G::Ref, style: Style, steps: usize) -> Self {
        Self::find(graph, root, style, Limits { steps, bytes: usize::MAX }).expect("any search has room")
    }

    /// Searches depth first.
    pub fn find<G: Graph>(graph: &G, root: G::Ref, style: Style, limits: Limits) -> Result<Self, NoRoom> {
        let mut labels = Self::none();
        let labels_shared = style == Style::WriteShared;
        if !labels_shared && surely_ends(graph, root, limits) {
            return Ok(labels);
        }
        let (mut marks, mut path) = (Marks::default(), Vec::<Chain<G::Ref>>::new());
        // Shared parts are printed again, at other depths. But the printer never has more objects open than
        // there are, nor than there are labels and places that hold one, a list's own cdrs aside.
        let (mut objects, mut places, mut atom_bytes) = (0, 0_usize, 0);
        let (mut next, mut is_cdr) = (Some(root), false);
        for _ in 0..limits.steps {
            if let Some(object) = next {
                if let Some(address) = object.address().filter(|_| is_compound(graph, object)) {
                    places += usize::from(!is_cdr || !matches!(graph.shape(object), Shape::Pair(..)));
                    match marks.enter(address) {
                        Met::First => {
                            objects += 1;
                            let first = path.pop_if(|_| is_cdr).map_or(object, |chain| chain.first);
                            path.push(Chain { first, last: object, index: 0 });
                        }
                        Met::Elsewhere if !labels_shared => {}
                        _ => _ = labels.numbers.insert(address, None),
                    }
                } else {
                    atom_bytes = graph.atom_bytes(object).max(atom_bytes);
                }
            }
            let searching = size_of_val(&path[..]) + marks.bytes();
            let printing = OPEN_BYTES.saturating_mul(objects.min(places + labels.numbers.len()));
            let kept = labels.numbers.len() * LABEL_BYTES;
            if searching.max(printing.saturating_add(atom_bytes)).saturating_add(kept) > limits.bytes {
                return Err(NoRoom);
            }
            let Some(chain) = path.last_mut() else { break };
            (next, is_cdr) = child(graph, chain.last, chain.index as usize);
            chain.index += 1;
            if let Some(done) = path.pop_if(|_| next.is_none()) {
                done.objects(graph).filter_map(Reference::address).for_each(|address| marks.leave(address));
            }
        }
        Ok(labels)
    }

    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty()
    }

    #[inline]
    pub fn has(&self, object: impl Reference) -> bool {
        !self.is_empty() && object.address().is_some_and(|address| self.numbers.contains_key(&address))
    }

    /// The label to print where `object` occurs, if it has one.
    #[inline]
    pub fn mention(&mut self, object: impl Reference) -> Option<Label> {
        if self.is_empty() {
            return None;
        }
        Some(match self.numbers.get_mut(&object.address()?)? {
            Some(number) => Label::Reference(*number),
            unnumbered => {
                self.defined += 1;
                Label::Definition(*unnumbered.insert(self.defined - 1))
            }
        })
    }
}

/// A stretch of the path from the root that follows only cdrs, so that a long list takes no room.
struct Chain<R> {
    first: R,
    last: R,
    /// The next child of `last`.
    index: u32,
}

impl<R: Reference> Chain<R> {
    fn objects(self, graph: &impl Graph<Ref = R>) -> impl Iterator<Item = R> {
        let next = move |&object: &R| if object == self.last { None } else { child(graph, object, 1).0 };
        core::iter::successors(Some(self.first), next)
    }
}

/// Two bits for each address: whether its object has been met, and whether it is on the path from the root.
#[derive(Default)]
struct Marks(HashMap<u32, [u64; 2]>);

enum Met {
    First,
    OnThePath,
    Elsewhere,
}

impl Marks {
    /// Puts an object on the path, if it is new.
    fn enter(&mut self, address: u32) -> Met {
        let ([met, on_path], bit) = (self.0.entry(address / 64).or_default(), 1 << (address % 64));
        if *met & bit == 0 {
            (*met, *on_path) = (*met | bit, *on_path | bit);
            return Met::First;
        }
        if *on_path & bit == 0 { Met::Elsewhere } else { Met::OnThePath }
    }

    fn leave(&mut self, address: u32) {
        self.0.entry(address / 64).or_default()[1] &= !(1 << (address % 64));
    }

    fn bytes(&self) -> usize {
        self.0.len() * MARKS_BYTES
    }
}

fn is_compound<G: Graph>(graph: &G, object: G::Ref) -> bool {
    !matches!(graph.shape(object), Shape::Atom | Shape::Nil)
}

/// A child by its index, and whether it is a cdr.
fn child<G: Graph>(graph: &G, parent: G::Ref, index: usize) -> (Option<G::Ref>, bool) {
    match graph.shape(parent) {
        Shape::Pair(car, cdr) => ([car, cdr].get(index).copied(), index == 1),
        Shape::Vector(length) | Shape::Record(length) if index < length => {
            (Some(graph.element(parent, index)), false)
        }
        _ => (None, false),
    }
}

/// Walks `root` as a tree, which needs no table, and says whether it prints within the limits. Most data
/// pass; the rest get the full search.
///
/// A walk that never ends repeats itself, and Brent's trick notices that early: keep one object as a
/// landmark, and move the landmark each time the number of objects met doubles.
fn surely_ends<G: Graph>(graph: &G, root: G::Ref, limits: Limits) -> bool {
    // Each object with its next child, and with how many the printer has open inside it.
    let mut pending: SmallVec<[(G::Ref, u32, u32); 16]> = smallvec::smallvec![(root, 0, 1)];
    let mut landmark = None;
    let (mut met, mut deepest, mut atom_bytes) = (0_usize, 0, 0);
    for _ in 0..limits.steps.min(LONGEST_PLAIN_WALK) {
        if (deepest as usize * OPEN_BYTES).saturating_add(atom_bytes) > limits.bytes {
            return false;
        }
        let Some((object, index, depth)) = pending.pop() else { return true };
        deepest = depth.max(deepest);
        if index == 0 {
            if landmark == Some(object) {
                return false;
            }
            met += 1;
            if met.is_power_of_two() {
                landmark = Some(object);
            }
        }
        let (cdr, inner) = match graph.shape(object) {
            Shape::Pair(car, cdr) => (Some(cdr), car),
            Shape::Vector(length) | Shape::Record(length) if (index as usize) < length => {
                pending.push((object, index + 1, depth));
                (None, graph.element(object, index as usize))
            }
            _ => continue,
        };
        let mut meet = |child, is_cdr| match graph.shape(child) {
            Shape::Nil => {}
            Shape::Atom => atom_bytes = graph.atom_bytes(child).max(atom_bytes),
            Shape::Pair(..) if is_cdr => pending.push((child, 0, depth)),
            _ => pending.push((child, 0, depth + 1)),
        };
        cdr.into_iter().for_each(|cdr| meet(cdr, true));
        meet(inner, false);
    }
    false
}
