//! One walk over a module, which learns how each variable is used and how big each `lambda` is.
//!
//! The top level and each `letrec*` are treated alike: a row of entries, each of which mentions others.
//! Following those mentions in order tells which variables may be read before they have a value.

use alloc::{vec, vec::Vec};

use hashbrown::HashMap;

use super::expr::{Expr, ExprId, Lambda, LocalId, Module};
use super::graph::Arity;
use super::table::{Table, ids};
use crate::datum::{Datum, Name, Node};
use crate::nesting::descend;

ids! {
    /// A local, by its own number, or a global.
    Variable;
}

impl From<LocalId> for Variable {
    fn from(local: LocalId) -> Variable {
        Variable(local.0)
    }
}

#[derive(Clone, Default)]
pub struct Usage {
    /// How often it is named outside its own definition.
    pub references: u32,
    /// How often it is named inside its own definition, and how many of those are tail calls.
    pub own_references: u32,
    pub own_tail_calls: u32,
    pub definitions: u32,
    pub assigned: bool,
    /// It may be used before its definition has run.
    pub early: bool,
    /// A continuation may run its definition again, which must then assign to the same place.
    pub redefined: bool,
    /// It starts as the library's value.
    pub has_default: bool,
    /// For a procedure, the first entry of its row that may need it. The body counts as the last.
    pub needed_at: Option<u32>,
    /// Its row and the entry that defines it, while that row is walked.
    entry: Option<(u32, u32)>,
}

impl Usage {
    /// Whether the procedure names itself only to go round again.
    pub fn only_loops(&self) -> bool {
        self.own_references == self.own_tail_calls
    }
}

#[derive(Clone, Copy, Default)]
pub struct Shape {
    /// How many expressions it holds.
    pub size: u32,
    /// It holds nothing that must exist only once, such as a quoted list.
    pub copyable: bool,
}

#[derive(Default)]
pub struct Survey<'a> {
    pub usage: Table<Variable, Usage>,
    pub globals: HashMap<&'a str, Variable>,
    /// By the index of each `lambda` expression.
    shapes: Vec<Shape>,
    /// How often `call/cc` is named. Without it, no definition runs twice.
    pub captures: u32,
}

type Entry = (Option<Variable>, ExprId);

/// A row that is being walked: for each entry so far, the entries that it mentions.
type Row = Vec<Vec<u32>>;

/// The procedure whose tail position an expression is in, if it has a name.
type Tail = Option<(Variable, Arity)>;

struct Walker<'a> {
    module: &'a Module,
    survey: Survey<'a>,
    rows: Vec<Row>,
    depth: u32,
    /// Running counts of expressions, and of those that must not be copied.
    size: u32,
    unique: u32,
}

impl<'a> Survey<'a> {
    pub fn new(module: &'a Module) -> Survey<'a> {
        let shapes = vec![Shape::default(); module.exprs.len()];
        let survey = Survey { shapes, ..Survey::default() };
        let mut walker = Walker { module, survey, rows: Vec::new(), depth: 0, size: 0, unique: 0 };
        for _ in &module.locals {
            walker.survey.usage.add(Usage::default());
        }
        for name in &module.defaults {
            let global = walker.global(name);
            walker.survey.usage[global].has_default = true;
        }
        let entry = |&form: &ExprId| match module.expr(form) {
            Expr::Define(name, value) => (Some(walker.global(name)), *value),
            _ => (None, form),
        };
        let entries: Vec<Entry> = module.body.iter().map(entry).collect();
        walker.row(&entries, None);
        walker.survey
    }

    pub fn shape(&self, lambda: ExprId) -> Shape {
        self.shapes[lambda.0 as usize]
    }
}

impl Lambda {
    pub(super) fn arity(&self) -> Arity {
        Arity { required: self.parameters.len() as u32, rest: self.rest.is_some() }
    }
}

/// The clauses of a `case-lambda`.
pub fn clauses(module: &Module, id: ExprId) -> Option<&[ExprId]> {
    let Expr::Call(operator, clauses) = module.expr(id) else { return None };
    let is_lambda = |&clause: &ExprId| matches!(module.expr(clause), Expr::Lambda(_));
    let is_case_lambda = matches!(module.expr(*operator), Expr::Library(name) if &**name == "case-lambda");
    (is_case_lambda && !clauses.is_empty() && clauses.iter().all(is_lambda)).then_some(clauses)
}

/// Whether an expression only makes a procedure.
pub fn is_procedure(module: &Module, id: ExprId) -> bool {
    matches!(module.expr(id), Expr::Lambda(_)) || clauses(module, id).is_some()
}

/// Whether `eqv?` can tell a datum from its copy.
pub fn has_identity(node: &Node) -> bool {
    matches!(node, Node::String(_) | Node::Bytevector(_) | Node::Pair(..) | Node::Vector(_))
}

impl<'a> Walker<'a> {
    fn global(&mut self, name: &'a Name) -> Variable {
        *self.survey.globals.entry(name).or_insert_with(|| self.survey.usage.add(Usage::default()))
    }

    fn mention(&mut self, variable: Variable) {
        let usage = &mut self.survey.usage[variable];
        let mut is_own = false;
        if let Some((row, entry)) = usage.entry {
            let row = &mut self.rows[row as usize];
            let current = row.len() - 1;
            row[current].push(entry);
            is_own = current == entry as usize;
        }
        *(if is_own { &mut usage.own_references } else { &mut usage.references }) += 1;
    }

    fn assign(&mut self, variable: Variable, value: ExprId) {
        self.mention(variable);
        self.survey.usage[variable].assigned = true;
        self.walk(value, None);
    }

    fn note_name(&mut self, name: &str) {
        self.survey.captures += u32::from(matches!(name, "call/cc" | "call-with-current-continuation"));
        self.unique += u32::from(name == "%snapshot");
    }

    fn walk(&mut self, id: ExprId, tail: Tail) {
        self.depth += 1;
        descend(self.depth, || self.visit(id, tail));
        self.depth -= 1;
    }

    fn visit(&mut self, id: ExprId, tail: Tail) {
        self.size += 1;
        match self.module.expr(id) {
            Expr::Void => {}
            Expr::Quote(datum) => self.unique += u32::from(has_identity(datum.root())),
            Expr::Local(local) => self.mention((*local).into()),
            Expr::Global(name) => {
                let global = self.global(name);
                self.mention(global);
                self.note_name(name);
            }
            Expr::Library(name) => self.note_name(name),
            Expr::SetLocal(local, value) => self.assign((*local).into(), *value),
            Expr::SetGlobal(name, value) | Expr::Define(name, value) => {
                let global = self.global(name);
                self.assign(global, *value);
            }
            &Expr::If(test, yes, no) => {
                self.walk(test, None);
                // Only the truth of a test's `memv` is seen, so its list may be copied.
                if let Some(list) = self.quoted_operand(test, &["memq", "memv"], 1) {
                    self.unique -= u32::from(has_identity(list.root()));
                }
                self.walk(yes, tail);
                self.walk(no, tail);
            }
            Expr::Lambda(lambda) => self.lambda(id, lambda, None),
            Expr::Begin(forms) => {
                for (index, &form) in forms.iter().enumerate() {
                    self.walk(form, tail.filter(|_| index + 1 == forms.len()));
                }
            }
            Expr::Call(operator, operands) => {
                self.call(*operator, operands, tail);
                // Nor does it matter which copy of its message an error holds.
                if let Some(message) = self.quoted_operand(id, &["error"], 0) {
                    self.unique -= u32::from(matches!(message.root(), Node::String(_)));
                }
            }
            Expr::Letrec(entries, body) => {
                let entries: Vec<Entry> =
                    entries.iter().map(|&(local, id)| (local.map(Into::into), id)).collect();
                self.row(&entries, Some((*body, tail)));
            }
        }
    }

    /// The constant at `position` in a call of one of these library procedures.
    fn quoted_operand(&self, call: ExprId, names: &[&str], position: usize) -> Option<&'a Datum> {
        let Expr::Call(operator, operands) = self.module.expr(call) else { return None };
        match (self.module.expr(*operator), self.module.expr(*operands.get(position)?)) {
            (Expr::Library(name), Expr::Quote(datum)) if names.contains(&&**name) => Some(datum),
            _ => None,
        }
    }

    fn call(&mut self, operator: ExprId, operands: &[ExprId], tail: Tail) {
        operands.iter().for_each(|&operand| self.walk(operand, None));
        let callee = match self.module.expr(operator) {
            Expr::Lambda(lambda) if lambda.arity().accepts(operands.len()) => {
                return self.walk(lambda.body, tail);
            }
            Expr::Local(local) => Some((*local).into()),
            Expr::Global(name) => Some(self.global(name)),
            _ => None,
        };
        if let Some((own, arity)) = tail
            && callee == Some(own)
            && arity.accepts(operands.len())
        {
            self.survey.usage[own].own_tail_calls += 1;
        }
        self.walk(operator, None);
    }

    fn lambda(&mut self, id: ExprId, lambda: &Lambda, name: Option<Variable>) {
        let (size, unique) = (self.size, self.unique);
        self.walk(lambda.body, name.map(|name| (name, lambda.arity())));
        self.survey.shapes[id.0 as usize] = Shape { size: self.size - size, copyable: self.unique == unique };
    }

    /// Walks the entries of a `letrec*` and its body, or with no body those of the top level.
    fn row(&mut self, entries: &[Entry], body: Option<(ExprId, Tail)>) {
        let (row, captures) = (self.rows.len(), self.survey.captures);
        for (&(variable, _), index) in entries.iter().zip(0..) {
            if let Some(usage) = variable.map(|variable| &mut self.survey.usage[variable]) {
                usage.definitions += 1;
                usage.entry.get_or_insert((row as u32, index));
            }
        }
        self.rows.push(Row::new());
        for &(variable, value) in entries {
            self.rows[row].push(Vec::new());
            let captures_before = self.survey.captures;
            match self.module.expr(value) {
                Expr::Lambda(lambda) => self.lambda(value, lambda, variable),
                _ => self.walk(value, None),
            }
            if let Some(variable) = variable.filter(|_| !is_procedure(self.module, value)) {
                let since = if body.is_some() { captures } else { captures_before };
                self.survey.usage[variable].redefined = self.survey.captures != since;
            }
        }
        self.rows[row].push(Vec::new());
        if let Some((body, tail)) = body {
            self.walk(body, tail);
        }
        let mentions = self.rows.pop().unwrap_or_default();
        // Other code may call an open module's procedures at any time.
        self.follow_mentions(entries, mentions, body.is_some() || !self.module.open);
    }

    /// Runs the entries in thought. If `procedures_wait`, a procedure does nothing until it is mentioned.
    fn follow_mentions(&mut self, entries: &[Entry], mut mentions: Row, procedures_wait: bool) {
        let usage = &mut self.survey.usage;
        for now in 0..=entries.len() {
            if let Some(&(Some(variable), value)) = entries.get(now)
                && usage[variable].entry.take().is_some()
                && procedures_wait
                && is_procedure(self.module, value)
            {
                continue;
            }
            let mut reached = core::mem::take(&mut mentions[now]);
            while let Some(entry) = reached.pop() {
                let (Some(variable), value) = entries[entry as usize] else { continue };
                usage[variable].early |= entry as usize >= now;
                if is_procedure(self.module, value) && usage[variable].needed_at.is_none() {
                    usage[variable].needed_at = Some(now as u32);
                    reached.append(&mut mentions[entry as usize]);
                }
            }
        }
    }
}
