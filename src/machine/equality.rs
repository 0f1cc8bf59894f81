//! `eqv?` and `equal?`.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::{Memory, Tag, Value};

/// How many objects are compared unnoted between two spells of noting, and how long such a spell is.
const UNNOTED: i32 = 4000;
const NOTED: i32 = 40;

/// Ends a comparison on circular and on heavily shared data, by noting objects that were taken to be equal.
///
/// Noting is slow, so it comes in short spells, which last as long as they keep finding repeats.
struct Assumptions {
    /// A union-find forest, by address.
    parents: Option<HashMap<u32, u32>>,
    budget: i32,
}

impl Assumptions {
    /// Whether the two objects need no comparing, since that is done or under way.
    #[inline]
    fn cover(&mut self, a: Value, b: Value) -> bool {
        self.budget -= 1;
        self.budget < 0 && self.note(a.payload(), b.payload())
    }

    fn note(&mut self, a: u32, b: u32) -> bool {
        let parents = self.parents.get_or_insert_default();
        let [a, b] = [a, b].map(|mut address| {
            while let Some(&parent) = parents.get(&address) {
                let grandparent = parents.get(&parent).copied().unwrap_or(parent);
                parents.insert(address, grandparent);
                address = grandparent;
            }
            address
        });
        if a == b {
            self.budget = 0;
            return true;
        }
        parents.insert(a, b);
        if self.budget < -NOTED {
            self.budget = UNNOTED;
        }
        false
    }
}

impl Memory {
    #[inline]
    pub fn eqv(&self, a: Value, b: Value) -> bool {
        a == b || (a.is_heap_number() && self.same_number(a, b))
    }

    fn same_number(&self, a: Value, b: Value) -> bool {
        if a.tag_bits() != b.tag_bits() {
            false
        } else if a.is(Tag::BigInt) {
            self.big_words(a) == self.big_words(b)
        } else {
            self.fields(a).iter().zip(self.fields(b)).all(|(&a, &b)| self.eqv(a, b))
        }
    }

    #[inline]
    pub fn equal(&self, a: Value, b: Value) -> bool {
        a == b || (a.is_object() && a.tag_bits() == b.tag_bits() && self.same_contents(a, b))
    }

    fn same_contents(&self, a: Value, b: Value) -> bool {
        let mut assumptions = Assumptions { parents: None, budget: UNNOTED };
        // Two values to compare; for two vectors, from this index on.
        let mut pending = SmallVec::<[(Value, Value, usize); 16]>::new();
        let mut next = Some((a, b, 0));
        while let Some((a, b, index)) = next.take().or_else(|| pending.pop()) {
            if a == b {
                continue;
            }
            if !a.is_object() || a.tag_bits() != b.tag_bits() {
                return false;
            }
            if let (Some((a_car, a_cdr)), Some((b_car, b_cdr))) = (self.pair(a), self.pair(b)) {
                if assumptions.cover(a, b) {
                    continue;
                }
                next = Some(if a_car == b_car { (a_cdr, b_cdr, 0) } else { (a_car, b_car, 0) });
                if a_car != b_car && a_cdr != b_cdr {
                    pending.push((a_cdr, b_cdr, 0));
                }
            } else if a.is(Tag::Vector) {
                let (a_items, b_items) = (self.fields(a), self.fields(b));
                if a_items.len() != b_items.len() {
                    return false;
                }
                if index == 0 && assumptions.cover(a, b) {
                    continue;
                }
                if let Some(at) = (index..a_items.len()).find(|&at| a_items[at] != b_items[at]) {
                    pending.extend((at + 1 < a_items.len()).then_some((a, b, at + 1)));
                    next = Some((a_items[at], b_items[at], 0));
                }
            } else if !self.same_atom(a, b) {
                return false;
            }
        }
        true
    }

    fn same_atom(&self, a: Value, b: Value) -> bool {
        match a {
            _ if a.is(Tag::String) => self.codes(a) == self.codes(b),
            _ if a.is(Tag::Bytevector) => self.bytes(a) == self.bytes(b),
            _ => self.eqv(a, b),
        }
    }
}
