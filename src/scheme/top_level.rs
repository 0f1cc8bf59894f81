//! What outlives one input: the namespaces of the program and its libraries, and their macros.
//!
//! Nothing here refers to the forms of an input. Changes are logged until they are committed,
//! so that a failed input leaves no trace.

use alloc::{format, string::String, vec, vec::Vec};
use core::fmt::Display;

use hashbrown::HashMap;

use super::keyword::Keyword;
use crate::datum::{Datum, Name, RESERVED_PREFIX, written_name};

/// About what one binding costs beside its name.
const ENTRY_BYTES: usize = 64;
/// What a definition costs on top of that: unlike an import, it has a name of its own, and makes tables grow.
const DEFINITION_BYTES: usize = 128;

/// What a top-level name stands for.
#[derive(Clone, Debug, PartialEq)]
pub enum Binding {
    Keyword(Keyword),
    /// With its key in [`TopLevel::macros`].
    Macro(Name),
    /// A global that this namespace defines.
    Variable(Name),
    /// A global of another namespace.
    Imported(Name),
    /// A value of the standard library.
    Library(Name),
}

impl Binding {
    /// What it costs beside its entry, under a name of this length.
    fn extra_bytes(&self, length: usize) -> usize {
        length + if matches!(self, Binding::Variable(_) | Binding::Macro(_)) { DEFINITION_BYTES } else { 0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NamespaceId(pub u32);

impl NamespaceId {
    pub const MAIN: NamespaceId = NamespaceId(0);
}

#[derive(Clone, Debug, Default)]
pub struct Namespace {
    /// A library's name as text, or a description of an `eval` environment. Empty for the main one.
    pub label: Name,
    pub bindings: HashMap<Name, Binding>,
    /// Present once a library is complete.
    pub exports: Option<Vec<(Name, Binding)>>,
    /// The sum of [`Binding::extra_bytes`] over `bindings`.
    extra_bytes: usize,
}

impl Namespace {
    pub fn extend(&mut self, bindings: Vec<(Name, Binding)>) {
        self.bindings.reserve(bindings.len());
        bindings.into_iter().for_each(|(name, binding)| drop(self.insert(name, binding)));
    }

    fn insert(&mut self, name: Name, binding: Binding) -> Option<Binding> {
        let length = name.len();
        self.extra_bytes += binding.extra_bytes(length);
        self.bindings.insert(name, binding).inspect(|old| self.extra_bytes -= old.extra_bytes(length))
    }

    fn remove(&mut self, name: &str) {
        self.extra_bytes -= self.bindings.remove(name).map_or(0, |old| old.extra_bytes(name.len()));
    }

    fn bytes(&self) -> usize {
        let exports = self.exports.iter().flatten().map(|(name, _)| name.len() + ENTRY_BYTES);
        self.label.len() + self.extra_bytes + (self.bindings.len() + 4) * ENTRY_BYTES + exports.sum::<usize>()
    }
}

/// A top-level macro, as the source from which a later input compiles it again.
#[derive(Clone, Debug)]
pub struct SavedMacro {
    /// The `syntax-rules` form. A symbol from [`alias_symbol`] stands for one of `aliases`.
    pub source: Datum,
    pub home: NamespaceId,
    pub aliases: Vec<SavedAlias>,
}

/// An identifier that another macro put into a [`SavedMacro`].
#[derive(Clone, Debug)]
pub struct SavedAlias {
    pub name: Name,
    /// Where `name` is looked up, unless the alias was itself defined.
    pub home: NamespaceId,
    pub binding: Option<Binding>,
}

#[derive(Clone, Debug)]
enum Change {
    Added,
    Replaced(NamespaceId, Namespace),
    Bound(NamespaceId, Name, Option<Binding>),
}

#[derive(Clone, Debug)]
pub struct TopLevel {
    pub namespaces: Vec<Namespace>,
    pub macros: HashMap<Name, SavedMacro>,
    /// The highest number in any name of the shape `%halt:NAME@NUMBER`.
    pub last_suffix: u64,
    /// Where the program lies. Empty for the current folder.
    pub folder: String,
    by_label: HashMap<Name, NamespaceId>,
    changes: Vec<Change>,
    macro_bytes: usize,
}

impl TopLevel {
    pub fn new() -> Self {
        TopLevel {
            namespaces: vec![Namespace::default()],
            macros: HashMap::new(),
            last_suffix: 0,
            folder: String::new(),
            by_label: HashMap::new(),
            changes: Vec::new(),
            macro_bytes: 0,
        }
    }

    pub fn keep_macro(&mut self, key: Name, saved: SavedMacro) {
        let bytes = |saved: &SavedMacro| {
            let aliases = saved.aliases.iter().map(|alias| alias.name.len() + ENTRY_BYTES);
            saved.source.bytes() as usize + aliases.sum::<usize>() + 4 * ENTRY_BYTES
        };
        self.macro_bytes += bytes(&saved);
        self.macro_bytes -= self.macros.insert(key, saved).as_ref().map_or(0, bytes);
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        self.macro_bytes + self.namespaces.iter().map(Namespace::bytes).sum::<usize>()
    }

    pub fn namespace(&self, id: NamespaceId) -> &Namespace {
        &self.namespaces[id.0 as usize]
    }

    pub fn namespace_mut(&mut self, id: NamespaceId) -> &mut Namespace {
        &mut self.namespaces[id.0 as usize]
    }

    pub fn find(&self, label: &str) -> Option<NamespaceId> {
        if label.is_empty() { Some(NamespaceId::MAIN) } else { self.by_label.get(label).copied() }
    }

    /// An empty namespace, in place of any other with this label.
    pub fn create(&mut self, label: Name) -> NamespaceId {
        let empty = Namespace { label: label.clone(), ..Namespace::default() };
        if let Some(id) = self.find(&label) {
            let old = core::mem::replace(self.namespace_mut(id), empty);
            self.changes.push(Change::Replaced(id, old));
            return id;
        }
        let id = NamespaceId(self.namespaces.len() as u32);
        self.namespaces.push(empty);
        self.by_label.insert(label, id);
        self.changes.push(Change::Added);
        id
    }

    /// Forgets the newest namespace if it is `id`, and holds nothing but imports.
    pub fn remove_if_idle(&mut self, id: NamespaceId) {
        let is_own = |binding: &Binding| match binding {
            Binding::Variable(_) => true,
            Binding::Macro(key) => self.macros.get(key).is_some_and(|saved| saved.home == id),
            _ => false,
        };
        if id.0 as usize + 1 == self.namespaces.len() && !self.namespace(id).bindings.values().any(is_own) {
            self.remove_newest();
        }
    }

    fn remove_newest(&mut self) {
        if let Some(namespace) = self.namespaces.pop() {
            self.by_label.remove(&namespace.label);
        }
    }

    pub fn bind(&mut self, id: NamespaceId, name: Name, binding: Binding) {
        let old = self.namespace_mut(id).insert(name.clone(), binding);
        self.changes.push(Change::Bound(id, name, old));
    }

    pub fn commit(&mut self) {
        self.changes = Vec::new();
    }

    pub fn roll_back(&mut self) {
        while let Some(change) = self.changes.pop() {
            match change {
                Change::Added => self.remove_newest(),
                Change::Replaced(id, old) => *self.namespace_mut(id) = old,
                Change::Bound(id, name, Some(old)) => drop(self.namespace_mut(id).insert(name, old)),
                Change::Bound(id, name, None) => self.namespace_mut(id).remove(&name),
            }
        }
    }

    /// The global that holds a namespace's variable `name`.
    pub fn global(&self, id: NamespaceId, name: &Name) -> Name {
        if name.starts_with(RESERVED_PREFIX) {
            name.clone()
        } else if id != NamespaceId::MAIN {
            // The suffix starts at the last `@`, so a label's own is spelt as an escape.
            renamed(name, self.namespace(id).label.replace('@', "\\x40;"))
        } else if Keyword::named(name).is_some() {
            // Written out as core forms, a global called `if` would be taken for the keyword.
            renamed(name, 0)
        } else {
            name.clone()
        }
    }

    /// The namespace that a global is named after.
    pub fn owner(&self, global: &str) -> NamespaceId {
        let suffix = global.strip_prefix(RESERVED_PREFIX).and_then(|rest| rest.rsplit_once('@'));
        suffix.and_then(|(_, label)| self.find(label)).unwrap_or(NamespaceId::MAIN)
    }

    /// A global that no other definition has.
    pub fn fresh_global(&mut self, name: &str) -> Name {
        self.last_suffix += 1;
        renamed(name, self.last_suffix)
    }

    /// Keeps [`Self::fresh_global`] clear of a name that the input uses.
    pub fn reserve(&mut self, name: &str) {
        let suffix = name.strip_prefix(RESERVED_PREFIX).and_then(|rest| rest.rsplit_once('@'));
        if let Some(number) = suffix.and_then(|(_, digits)| digits.parse::<u32>().ok()) {
            self.last_suffix = self.last_suffix.max(number.into());
        }
    }
}

/// `%halt:NAME@SUFFIX`, which is no name of the user's.
pub fn renamed(name: &str, suffix: impl Display) -> Name {
    format!("{RESERVED_PREFIX}{}@{suffix}", written_name(name)).into()
}

pub fn alias_symbol(index: usize) -> Name {
    format!("{RESERVED_PREFIX}@alias{index}").into()
}

pub fn alias_index(symbol: &str) -> Option<usize> {
    symbol.strip_prefix(RESERVED_PREFIX)?.strip_prefix("@alias")?.parse().ok()
}
