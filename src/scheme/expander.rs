//! The expander as its callers see it: settings, inputs and environments.
//!
//! An [`Expander`] keeps only what outlives an input: top-level names, macros and libraries.

use alloc::{string::String, vec::Vec};

use crate::compile::expr::Module;
use crate::datum::{Datum, Name};
use crate::diagnostic::{Diagnostic, SourceFile};
use crate::nesting;

/// The default of [`Settings::work_limit`].
pub const DEFAULT_WORK_LIMIT: u32 = 10_000_000;

/// Gives the expander the files that `import`, `include` and `load` name.
pub trait Files {
    /// The decoded text at `path`, or `None` if there is no such file. An error says why it is refused.
    fn read(&mut self, path: &str) -> Result<Option<SourceFile>, String>;
}

/// A world without files.
pub struct NoFiles;

impl Files for NoFiles {
    fn read(&mut self, _path: &str) -> Result<Option<SourceFile>, String> {
        Ok(None)
    }
}

#[derive(Clone, Debug)]
pub struct Settings {
    /// Whether the library has a value of this name.
    pub library_has: fn(&str) -> bool,
    /// Folders that hold libraries, searched after the program's own.
    pub search_path: Vec<String>,
    pub fold_case: bool,
    /// Bounds the expander's recursion and the depth of the expressions that it gives.
    pub nesting_limit: u32,
    /// The steps that one top-level form may take, beyond an allowance for the size of the input.
    /// A step makes at most about 20 bytes.
    pub work_limit: u32,
}

/// What there is to expand.
#[derive(Clone, Copy)]
pub enum Input<'a> {
    /// Any number of forms, as text.
    Text(&'a SourceFile),
    /// The one form of an expression file, where `()`, `(unquote x)` and `(cons ())` have a meaning.
    Bytes(&'a Datum),
    /// One form, as `eval` is given it.
    Datum(&'a Datum),
}

/// Where an input's top-level names live.
#[derive(Clone, Debug)]
pub enum Environment {
    /// The top level, for a whole program: its module is open only if it can reach `eval` or `load`.
    Program,
    /// The top level, for the REPL, the API, `load` and `(interaction-environment)`. Always open.
    Interaction,
    /// `(scheme-report-environment 5)`.
    Report,
    /// `(null-environment 5)`.
    Null,
    /// `(environment set ...)`, with the list of import sets.
    Imports(Datum),
}

#[derive(Clone, Debug)]
pub struct Expansion {
    pub module: Module,
    /// The input starts with `import`, so reaching its end gives 0 whatever its last value.
    pub is_r7rs_program: bool,
}

/// Turns Scheme into core expressions. Each input sees the definitions of those before it.
#[derive(Clone, Debug)]
pub struct Expander {
    pub settings: Settings,
}

impl Expander {
    /// Allocates nothing.
    pub fn new(library_has: fn(&str) -> bool) -> Self {
        let settings = Settings {
            library_has,
            search_path: Vec::new(),
            fold_case: false,
            nesting_limit: nesting::DEFAULT_LIMIT,
            work_limit: DEFAULT_WORK_LIMIT,
        };
        Expander { settings }
    }

    /// After an error the expander is as it was before. After a success the module must be run, since
    /// it holds the bodies of the libraries that were imported for the first time.
    pub fn expand(
        &mut self,
        _input: Input,
        _environment: &Environment,
        _files: &mut dyn Files,
    ) -> Result<Expansion, Diagnostic> {
        Err(Diagnostic::new("the expander is not built yet", None))
    }

    /// Expands the source of the standard library into one `Define` for each definition. Every free name
    /// is the library's, but for `%handlers`, `%winds` and `%parameters`, which are the machine's globals.
    pub fn expand_library(_sources: &[SourceFile]) -> Result<Module, Diagnostic> {
        Err(Diagnostic::new("the expander is not built yet", None))
    }

    /// Makes an open module start with a call of `%halt:define-macros`, so that once it is written to a
    /// file, `eval` still sees its macros, imports and libraries.
    pub fn hand_over_macros(&self, _module: &mut Module) {}

    /// Does the work of `(%halt:define-macros 'datum)`.
    pub fn define_macros(&mut self, _datum: &Datum) -> Result<(), Diagnostic> {
        Ok(())
    }

    /// Makes `name` a variable of the top level, as `define` would, and gives its global.
    pub fn declare(&mut self, name: &str) -> Name {
        name.into()
    }

    /// Every name that the top level sees, sorted.
    pub fn names(&self) -> Vec<Name> {
        Vec::new()
    }

    /// Help for an unbound global: the library to import, or the nearest name that is bound.
    pub fn suggest(&self, _global: &str) -> Option<String> {
        None
    }

    /// The module as one expression of core forms. With `as_program`, it gives 0 where the source does.
    pub fn to_datum(&self, _expansion: &Expansion, _as_program: bool) -> Datum {
        Datum::atom(crate::datum::Node::Nil)
    }
}
