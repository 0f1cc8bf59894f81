//! Bodies and the top level: sequences in which definitions may appear.
//!
//! A sequence is expanded in two rounds. The first finds the definitions, expanding only as much as it
//! takes to recognise them. The second expands the values, which by then see every name.

use alloc::{format, vec, vec::Vec};

use hashbrown::HashMap;

use super::keyword::Keyword;
use super::pass::{Dialect, Focus, Pass, Result};
use super::scope::Meaning;
use super::syntax::{Form, Identifier};
use super::top_level::{Binding, NamespaceId};
use crate::compile::expr::{Expr, ExprId, LocalId};
use crate::datum::{Name, written_name};

/// Where a definition puts its value.
#[derive(Clone)]
pub enum Target {
    Local(LocalId),
    /// A local that the same body has defined before.
    Again(LocalId),
    Global(Name),
}

/// What is left for the second round.
pub enum Value {
    Expression(Form),
    Procedure {
        formals: Form,
        body: Form,
    },
    /// A vector of the values that `define-values` takes apart.
    Values {
        formals: Form,
        producer: Form,
    },
    Ready(ExprId),
}

struct Item {
    target: Option<Target>,
    value: Value,
    focus: Focus,
}

/// The definitions and expressions that wait for the second round.
#[derive(Default)]
pub struct Pending {
    items: Vec<Item>,
    /// The latest form leaves no item, so the one before it must not give the value.
    ends_with_declaration: bool,
}

impl Pending {
    pub fn push(&mut self, target: Option<Target>, value: Value, focus: Focus) {
        self.items.push(Item { target, value, focus });
    }
}

impl Pass<'_> {
    /// Expands a proper list of forms in a scope of its own.
    pub fn body(&mut self, forms: Form) -> Result<ExprId> {
        let focus = self.focus;
        self.scoped(|pass| {
            let mut pending = Pending::default();
            pass.scan(forms, &mut pending)?;
            if let Some(Item { target: Some(_), focus, .. }) = pending.items.last() {
                let help = "add an expression after it, to give the value; or look for a misplaced bracket";
                return Err(pass.error_with_help(focus.form, "this body ends with a definition", help));
            }
            let mut entries = Vec::with_capacity(pending.items.len());
            for item in pending.items {
                let value = pass.value(item.value, item.focus)?;
                entries.push(match item.target {
                    Some(Target::Local(local)) => (Some(local), value),
                    Some(Target::Again(local)) => (None, pass.add(Expr::SetLocal(local, value))),
                    _ => (None, value),
                });
            }
            pass.focus = focus;
            let definitions_end =
                entries.iter().rposition(|entry| entry.0.is_some()).map_or(0, |last| last + 1);
            let result = pass.sequence(entries.drain(definitions_end..).map(|entry| entry.1).collect());
            Ok(if entries.is_empty() { result } else { pass.add(Expr::Letrec(entries, result)) })
        })
    }

    /// Expands a proper list of top-level forms into the module.
    pub fn top_level(&mut self, forms: Form) -> Result<()> {
        let mut pending = Pending::default();
        self.scan(forms, &mut pending)?;
        if pending.ends_with_declaration {
            pending.push(None, Value::Ready(self.void()), self.focus);
        }
        self.finish_top_level(&mut pending)
    }

    /// The second round at the top level. It runs early when a name is about to change its meaning.
    pub fn finish_top_level(&mut self, pending: &mut Pending) -> Result<()> {
        let focus = self.focus;
        for item in pending.items.drain(..) {
            let mut expr = self.value(item.value, item.focus)?;
            if let Some(Target::Global(global)) = item.target {
                expr = self.add(Expr::Define(global, expr));
            }
            self.check_nesting(self.heights[expr.0 as usize])?;
            self.module.body.push(expr);
        }
        self.focus = focus;
        Ok(())
    }

    fn value(&mut self, value: Value, focus: Focus) -> Result<ExprId> {
        self.focus = focus;
        match value {
            Value::Expression(form) => self.expression(form),
            Value::Procedure { formals, body } => self.nested(|pass| pass.lambda(formals, body)),
            Value::Values { formals, producer } => self.values_as_vector(formals, producer),
            Value::Ready(expr) => Ok(expr),
        }
    }

    pub fn is_top_level(&self) -> bool {
        self.scopes.depth == 0
    }

    /// The first round.
    pub fn scan(&mut self, forms: Form, pending: &mut Pending) -> Result<()> {
        const STEPS_PER_FORM: usize = 5;
        let outer = self.focus;
        let mut lists = vec![forms];
        while let Some(list) = lists.pop() {
            let Some((form, rest)) = self.syntax.pair(list) else { continue };
            lists.push(rest);
            self.work.spend(STEPS_PER_FORM);
            self.check_work()?;
            self.focus = outer;
            let keyword = self.expand_macros(form)?;
            pending.ends_with_declaration =
                matches!(keyword, Some(Keyword::DefineSyntax | Keyword::DefineLibrary | Keyword::Import));
            if let Some(inner) = self.scan_form(keyword, pending)? {
                lists.push(inner);
            }
        }
        self.focus = outer;
        Ok(())
    }

    /// Takes in the focused form, and gives the forms that replace it, if any do.
    fn scan_form(&mut self, keyword: Option<Keyword>, pending: &mut Pending) -> Result<Option<Form>> {
        match keyword {
            Some(Keyword::Begin | Keyword::CondExpand | Keyword::Include | Keyword::IncludeCi) => {
                return self.spliced_forms().map(Some);
            }
            Some(Keyword::DefineLibrary) if self.is_top_level() => {
                self.finish_top_level(pending)?;
                return self.define_library(self.focus.form).map(|()| None);
            }
            Some(Keyword::Import) if self.is_top_level() => return self.import(pending).map(|()| None),
            _ => self.at_program_start &= self.namespace != NamespaceId::MAIN,
        }
        match keyword {
            Some(Keyword::Define) => self.define(pending)?,
            Some(Keyword::DefineValues) => self.define_values(pending)?,
            Some(Keyword::DefineRecordType) => self.define_record_type(pending)?,
            Some(Keyword::DefineSyntax) => {
                let [name, transformer] = self.operands()?;
                self.define_syntax(self.name(name)?, transformer, pending)?;
            }
            Some(Keyword::LetSyntax | Keyword::LetrecSyntax) if self.let_syntax_splices()? => {
                return self.splice_let_syntax(pending).map(Some);
            }
            Some(Keyword::SyntaxError) => return Err(self.syntax_error()),
            _ => match self.load_in_place()? {
                Some(forms) => return Ok(Some(forms)),
                None => pending.push(None, Value::Expression(self.focus.form), self.focus),
            },
        }
        Ok(None)
    }

    /// The forms that the focused `begin`, `cond-expand`, `include` or `include-ci` stands for.
    pub fn spliced_forms(&mut self) -> Result<Form> {
        match self.focus.keyword {
            Some(Keyword::CondExpand) => self.cond_expand(),
            Some(Keyword::Include) => self.include(self.settings.fold_case),
            Some(Keyword::IncludeCi) => self.include(true),
            _ => self.leading_operands().map(|([], forms)| forms),
        }
    }

    fn define(&mut self, pending: &mut Pending) -> Result<()> {
        let ([head], _) = self.leading_operands()?;
        let (name, value) = match self.syntax.pair(head) {
            Some((name, formals)) => {
                (name, Value::Procedure { formals, body: self.operands_and_body::<1>()?.1 })
            }
            None => match self.operands_and_option::<1>()?.1 {
                Some(value) => (head, Value::Expression(value)),
                None => (head, Value::Ready(self.void())),
            },
        };
        self.define_variable(name, value, pending)
    }

    pub fn define_variable(&mut self, name: Form, value: Value, pending: &mut Pending) -> Result<()> {
        let identifier = self.name(name)?;
        let target = if self.is_top_level() {
            Target::Global(self.declare_global(name, identifier, pending)?)
        } else if let Some(&Meaning::Local(local)) = self.scopes.bound_here(identifier) {
            Target::Again(local)
        } else {
            let local = self.new_local(identifier);
            self.scopes.bind(identifier, Meaning::Local(local));
            Target::Local(local)
        };
        pending.push(Some(target), value, self.focus);
        Ok(())
    }

    fn declare_global(&mut self, name: Form, identifier: Identifier, pending: &mut Pending) -> Result<Name> {
        let symbol = self.syntax.name(identifier).clone();
        if self.dialect == Dialect::Library {
            // Left unbound, so that the helper called `guard` does not hide the syntax.
            return Ok(written_name(&symbol).into());
        }
        if self.syntax.alias_of(identifier).is_some() {
            if let Some(Binding::Variable(global)) = self.defined_aliases.get(&identifier) {
                return Ok(global.clone());
            }
            let global = self.top.fresh_global(&symbol);
            self.defined_aliases.insert(identifier, Binding::Variable(global.clone()));
            return Ok(global);
        }
        let global = self.global(name, identifier, self.namespace)?;
        match self.resolve(identifier) {
            Meaning::Top(import @ (Binding::Imported(_) | Binding::Library(_))) => {
                self.hidden_imports.insert(global.clone(), import);
            }
            Meaning::Top(Binding::Macro(_)) => self.finish_top_level(pending)?,
            Meaning::Top(Binding::Keyword(keyword)) if !keyword.is_extra() => {
                self.finish_top_level(pending)?
            }
            _ => {}
        }
        self.top.bind(self.namespace, symbol, Binding::Variable(global.clone()));
        Ok(global)
    }

    pub fn read_target(&mut self, target: &Target) -> ExprId {
        self.add(match target {
            Target::Local(local) | Target::Again(local) => Expr::Local(*local),
            Target::Global(global) => Expr::Global(global.clone()),
        })
    }

    fn define_syntax(
        &mut self,
        identifier: Identifier,
        transformer: Form,
        pending: &mut Pending,
    ) -> Result<()> {
        let rules = self.transformer(transformer)?;
        if !self.is_top_level() {
            self.scopes.bind(identifier, Meaning::LocalMacro(self.local_macros.len()));
            self.local_macros.push(rules);
            return Ok(());
        }
        let symbol = self.syntax.name(identifier).clone();
        let is_alias = self.syntax.alias_of(identifier).is_some();
        let had_a_meaning = match self.resolve(identifier) {
            _ if is_alias => self.defined_aliases.contains_key(&identifier),
            Meaning::Free(_, namespace) => {
                self.sees_standard_names(namespace) && self.settings.is_standard(&symbol)
            }
            Meaning::Top(Binding::Keyword(keyword)) => !keyword.is_extra(),
            _ => true,
        };
        if had_a_meaning {
            self.finish_top_level(pending)?;
        }
        let key = if is_alias {
            let key = self.top.fresh_global(&symbol);
            self.defined_aliases.insert(identifier, Binding::Macro(key.clone()));
            key
        } else {
            let key = self.global(self.focus.form, identifier, self.namespace)?;
            self.top.bind(self.namespace, symbol, Binding::Macro(key.clone()));
            self.new_macros.push(key.clone());
            key
        };
        self.top_macros.insert(key, rules);
        Ok(())
    }

    pub fn let_syntax(&mut self) -> Result<ExprId> {
        let ([bindings], body) = self.operands_and_body()?;
        let bindings = self.bindings(bindings, "(name transformer)")?;
        let is_recursive = self.focus.keyword == Some(Keyword::LetrecSyntax);
        let outside = self.context();
        self.scoped(|pass| {
            let home = if is_recursive { pass.context() } else { outside };
            let mut macros = Vec::new();
            for &(_, transformer) in &bindings {
                macros.push(pass.transformer_in(transformer, home)?);
            }
            for ((name, _), rules) in bindings.into_iter().zip(macros) {
                pass.bind(name, Meaning::LocalMacro(pass.local_macros.len()))?;
                pass.local_macros.push(rules);
            }
            pass.body(body)
        })
    }

    /// The reports give `let-syntax` a body of its own, but many programs expect the definitions in it
    /// to be seen outside. Both are served by splicing only where the forms may not end as a body must.
    fn let_syntax_splices(&self) -> Result<bool> {
        let ([bindings], body) = self.operands_and_body()?;
        let last = self.list(body, "a body")?.pop().unwrap_or(Form::NIL);
        let head = self.syntax.pair(last).and_then(|(head, _)| self.syntax.identifier(head));
        let bindings = self.bindings(bindings, "(name transformer)")?;
        let uses_own_macro =
            head.is_some() && bindings.iter().any(|&(name, _)| self.syntax.identifier(name) == head);
        Ok(match self.head_meaning(last) {
            _ if uses_own_macro => self.is_top_level(),
            Some(Meaning::Top(Binding::Keyword(
                Keyword::Begin | Keyword::LetSyntax | Keyword::LetrecSyntax,
            )))
            | Some(Meaning::Top(Binding::Macro(_))) => self.is_top_level(),
            Some(Meaning::Top(Binding::Keyword(keyword))) => keyword.is_definition(),
            _ => false,
        })
    }

    /// Defines the macros in the enclosing sequence, under aliases that only the spliced forms use.
    fn splice_let_syntax(&mut self, pending: &mut Pending) -> Result<Form> {
        let ([bindings], body) = self.operands_and_body()?;
        let bindings = self.bindings(bindings, "(name transformer)")?;
        let mut aliases = HashMap::new();
        for &(name, _) in &bindings {
            let identifier = self.name(name)?;
            if aliases.insert(identifier, self.syntax.alias(identifier, self.context())).is_some() {
                return Err(self.malformed(name, &format!("`{}` is bound twice", self.syntax.describe(name))));
            }
        }
        for (name, mut transformer) in bindings {
            if self.focus.keyword == Some(Keyword::LetrecSyntax) {
                transformer = self.syntax.substitute(transformer, &aliases);
            }
            self.define_syntax(aliases[&self.name(name)?], transformer, pending)?;
        }
        Ok(self.syntax.substitute(body, &aliases))
    }
}
