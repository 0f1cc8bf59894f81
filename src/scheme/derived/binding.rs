//! The forms that bind variables: the `let` family, `do` and `define-values`.

use alloc::{format, vec, vec::Vec};

use crate::compile::expr::{Expr, ExprId, LocalId};
use crate::datum::Node;
use crate::scheme::body::{Pending, Target, Value};
use crate::scheme::keyword::Keyword;
use crate::scheme::pass::{Pass, Result};
use crate::scheme::syntax::Form;
use crate::scheme::top_level::renamed;

impl Pass<'_> {
    /// A list of two-item lists, each of which looks like `shape`.
    pub fn bindings(&self, list: Form, shape: &str) -> Result<Vec<(Form, Form)>> {
        let binding = |form| match self.exactly(form) {
            Some([name, value]) => Ok((name, value)),
            None => Err(self.expected(&format!("a binding {shape}"), form)),
        };
        self.list(list, "a list of bindings")?.into_iter().map(binding).collect()
    }

    fn bind_variables(&mut self, bindings: &[(Form, Form)]) -> Result<Vec<LocalId>> {
        bindings.iter().map(|&(name, _)| self.bind_variable(name)).collect()
    }

    fn values_of(&mut self, bindings: &[(Form, Form)]) -> Result<Vec<ExprId>> {
        self.expressions(bindings.iter().map(|&(_, value)| value))
    }

    pub fn let_form(&mut self) -> Result<ExprId> {
        let ([bindings], body) = self.operands_and_body()?;
        if self.syntax.identifier(bindings).is_some() {
            return self.named_let();
        }
        let bindings = self.bindings(bindings, "(name value)")?;
        let values = self.values_of(&bindings)?;
        self.scoped(|pass| {
            let locals = pass.bind_variables(&bindings)?;
            let body = pass.body(body)?;
            Ok(pass.with_locals(locals, values, body))
        })
    }

    fn named_let(&mut self) -> Result<ExprId> {
        let ([name, bindings], body) = self.operands_and_body()?;
        let bindings = self.bindings(bindings, "(name value)")?;
        let starts = self.values_of(&bindings)?;
        self.scoped(|pass| {
            let name = pass.bind_variable(name)?;
            pass.scopes.open();
            let locals = pass.bind_variables(&bindings)?;
            let body = pass.body(body)?;
            Ok(pass.start_loop(name, locals, starts, body))
        })
    }

    /// `(letrec ((name (lambda (local ...) body))) (name start ...))`
    fn start_loop(
        &mut self,
        name: LocalId,
        locals: Vec<LocalId>,
        starts: Vec<ExprId>,
        body: ExprId,
    ) -> ExprId {
        let procedure = self.procedure(locals, body);
        let operator = self.local(name);
        let call = self.add(Expr::Call(operator, starts));
        self.add(Expr::Letrec(vec![(Some(name), procedure)], call))
    }

    pub fn do_loop(&mut self) -> Result<ExprId> {
        let ([variables, ending], commands) = self.leading_operands()?;
        let (mut bindings, mut steps) = (Vec::new(), Vec::new());
        for variable in self.list(variables, "a list of variables")? {
            let ([name, start], step) = self
                .split(variable)
                .filter(|&(_, step)| self.syntax.length(step) <= Some(1))
                .ok_or_else(|| self.expected("(name start step)", variable))?;
            bindings.push((name, start));
            steps.push(self.syntax.items(step).next().unwrap_or(name));
        }
        let ([test], results) =
            self.split(ending).ok_or_else(|| self.expected("(test result ...)", ending))?;
        let starts = self.values_of(&bindings)?;
        self.scoped(|pass| {
            let name = pass.temporary("do-loop");
            let locals = pass.bind_variables(&bindings)?;
            let (test, result) = (pass.expression(test)?, pass.body(results)?);
            let mut round = Vec::new();
            if !pass.syntax.is_nil(commands) {
                round.push(pass.body(commands)?);
            }
            let again = Expr::Call(pass.local(name), pass.expressions(steps)?);
            round.push(pass.add(again));
            let round = pass.sequence(round);
            let body = pass.add(Expr::If(test, result, round));
            Ok(pass.start_loop(name, locals, starts, body))
        })
    }

    pub fn let_star(&mut self) -> Result<ExprId> {
        let ([bindings], body) = self.operands_and_body()?;
        let bindings = self.bindings(bindings, "(name value)")?;
        self.scoped(|pass| {
            let mut steps = Vec::new();
            for (name, value) in bindings {
                let value = pass.expression(value)?;
                pass.scopes.open();
                steps.push((name, pass.bind_variable(name)?, value));
            }
            let body = pass.body(body)?;
            let wrap =
                |inner, (name, local, value)| pass.at(name, |pass| pass.with_local(local, value, inner));
            Ok(steps.into_iter().rev().fold(body, wrap))
        })
    }

    pub fn letrec(&mut self) -> Result<ExprId> {
        let ([bindings], body) = self.operands_and_body()?;
        let bindings = self.bindings(bindings, "(name value)")?;
        self.scoped(|pass| {
            let locals = pass.bind_variables(&bindings)?;
            let mut entries: Vec<_> = locals.into_iter().map(Some).zip(pass.values_of(&bindings)?).collect();
            if pass.focus.keyword == Some(Keyword::Letrec) {
                pass.initialise_together(&mut entries);
            }
            let body = pass.body(body)?;
            Ok(if entries.is_empty() { body } else { pass.add(Expr::Letrec(entries, body)) })
        })
    }

    /// `letrec` computes every value before it sets any variable, which a continuation can observe.
    fn initialise_together(&mut self, entries: &mut Vec<(Option<LocalId>, ExprId)>) {
        let is_computed = |value| !matches!(self.module.expr(value), Expr::Lambda(_) | Expr::Quote(_));
        if entries.iter().filter(|entry| is_computed(entry.1)).count() < 2 {
            return;
        }
        let (variables, values): (Vec<_>, Vec<_>) =
            entries.extract_if(.., |entry| is_computed(entry.1)).unzip();
        let vector = self.temporary("values");
        entries.push((Some(vector), self.call_library("vector", values)));
        for (variable, index) in variables.into_iter().zip(0..) {
            entries.push((variable, self.element(&Target::Local(vector), index)));
        }
    }

    fn element(&mut self, vector: &Target, index: i32) -> ExprId {
        let arguments = [self.read_target(vector), self.constant(Node::Integer(index))];
        self.call_library("vector-ref", arguments)
    }

    pub fn let_values(&mut self) -> Result<ExprId> {
        let ([bindings], body) = self.operands_and_body()?;
        let bindings = self.bindings(bindings, "((name ...) expression)")?;
        let is_sequential = self.focus.keyword == Some(Keyword::LetStarValues);
        let mut producers = if is_sequential { Vec::new() } else { self.values_of(&bindings)? };
        self.scoped(|pass| {
            let mut receivers = Vec::new();
            for (formals, producer) in bindings {
                if is_sequential {
                    producers.push(pass.expression(producer)?);
                    pass.scopes.open();
                }
                receivers.push((formals, pass.bind_formals(formals)?));
            }
            let body = pass.body(body)?;
            let wrap = |inner, ((formals, parameters), producer)| {
                pass.at(formals, |pass| pass.with_values(parameters, producer, inner))
            };
            Ok(receivers.into_iter().zip(producers).rev().fold(body, wrap))
        })
    }

    pub fn receive(&mut self) -> Result<ExprId> {
        let ([formals, producer], body) = self.operands_and_body()?;
        let producer = self.expression(producer)?;
        self.scoped(|pass| {
            let parameters = pass.bind_formals(formals)?;
            let body = pass.body(body)?;
            Ok(pass.with_values(parameters, producer, body))
        })
    }

    /// Keeps the values in a hidden vector, so that each name has one plain definition.
    pub fn define_values(&mut self, pending: &mut Pending) -> Result<()> {
        let [formals, producer] = self.operands()?;
        let (fixed, rest) = self.formals(formals)?;
        // No other code runs before the vector is taken apart, so one global serves every use.
        let vector = match self.is_top_level() {
            true => Target::Global(renamed("values", "vector")),
            false => Target::Local(self.temporary("values")),
        };
        pending.push(Some(vector.clone()), Value::Values { formals, producer }, self.focus);
        for (name, index) in fixed.into_iter().chain(rest).zip(0..) {
            let value = self.element(&vector, index);
            self.define_variable(name, Value::Ready(value), pending)?;
        }
        Ok(())
    }

    pub fn values_as_vector(&mut self, formals: Form, producer: Form) -> Result<ExprId> {
        let producer = self.expression(producer)?;
        let parameters = self.scoped(|pass| pass.bind_formals(formals))?;
        let values: Vec<_> =
            parameters.fixed.iter().chain(&parameters.rest).map(|&local| self.local(local)).collect();
        let vector = self.call_library("vector", values);
        Ok(self.with_values(parameters, producer, vector))
    }
}
