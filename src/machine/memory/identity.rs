//! Numbers that stay with an object when it moves, for hashing by identity.
//!
//! They are handed out in the order that they are asked for, so no run depends on an address.

use alloc::vec::Vec;

use hashbrown::HashMap;

use super::Memory;
use crate::machine::{Tag, Value};

/// What one number costs, with the spare room of its table.
const ENTRY_BYTES: usize = 24;

#[derive(Clone, Default)]
pub struct Identities {
    /// By address. A young collection looks at the young ones only.
    young: HashMap<u32, u32>,
    old: HashMap<u32, u32>,
    last: u32,
}

impl Identities {
    pub fn bytes(&self) -> usize {
        (self.young.len() + self.old.len()) * ENTRY_BYTES
    }

    pub fn follow_promotion(&mut self, words: &[Value]) {
        let promoted =
            |(address, id): (u32, u32)| Some((words[address as usize].payload_of(Tag::Moved)?, id));
        self.old.extend(self.young.drain().filter_map(promoted));
    }

    pub fn follow_compaction(&mut self, new_address: impl Fn(usize) -> Option<u32>) {
        // By way of a list, so that there are never two tables.
        let moved = |(address, id)| Some((new_address(address as usize)?, id));
        let survivors: Vec<(u32, u32)> =
            core::mem::take(&mut self.old).into_iter().filter_map(moved).collect();
        self.old = survivors.into_iter().collect();
    }
}

impl Memory {
    /// The number of an object in the heap.
    pub fn identity(&mut self, object: Value) -> u32 {
        debug_assert!(object.is_object());
        let is_young = self.is_young(object);
        let Identities { young, old, last } = &mut self.heap.identities;
        let latest = *last;
        let id = *if is_young { young } else { old }.entry(object.payload()).or_insert_with(|| {
            *last = last.wrapping_add(1);
            *last
        });
        if *last != latest {
            self.set_external_words(self.heap.external + ENTRY_BYTES / 8);
        }
        id
    }
}
