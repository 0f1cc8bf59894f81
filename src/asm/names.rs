//! The names that a file defines: one table for its labels, and another for its `.equ` names.

use alloc::vec::Vec;
use core::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable, hash_table::Entry};

use crate::datum::Name;

/// Names with their values, in the order of their definitions.
///
/// Generated code may have a label on every line, so the table holds only indexes into the list.
#[derive(Default)]
pub struct Names<T> {
    definitions: Vec<(T, Name)>,
    lines: Vec<u32>,
    /// Each index has its name's hash beside it, so growing the table reads no name.
    table: HashTable<(u32, u32)>,
    hasher: DefaultHashBuilder,
}

/// Spreads a short hash over the high and the low bits, both of which the table uses.
fn widen(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<T: Copy> Names<T> {
    /// Defines a name on a line, or else gives the line that defined it first.
    pub fn define(&mut self, name: &str, value: T, line: u32) -> Result<(), u32> {
        let hash = self.hasher.hash_one(name) as u32;
        let is_it = |&(index, its): &(u32, u32)| its == hash && *self.definitions[index as usize].1 == *name;
        match self.table.entry(widen(hash), is_it, |&(_, hash)| widen(hash)) {
            Entry::Occupied(first) => return Err(self.lines[first.get().0 as usize]),
            Entry::Vacant(entry) => entry.insert((self.definitions.len() as u32, hash)),
        };
        self.definitions.push((value, name.into()));
        self.lines.push(line);
        Ok(())
    }

    pub fn get(&self, name: &str) -> Option<T> {
        let hash = self.hasher.hash_one(name) as u32;
        let definition = |index: u32| &self.definitions[index as usize];
        let found =
            self.table.find(widen(hash), |&(index, its)| its == hash && *definition(index).1 == *name);
        found.map(|&(index, _)| definition(index).0)
    }

    pub fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.definitions.iter().map(|(_, name)| &**name)
    }

    pub fn into_definitions(self) -> Vec<(T, Name)> {
        self.definitions
    }
}
