//! The forms that are calls of the library: promises, `case-lambda`, `parameterize` and `assert`.

use alloc::{vec, vec::Vec};

use crate::compile::expr::{Expr, ExprId};
use crate::datum::Node;
use crate::scheme::pass::{Pass, Result};
use crate::scheme::syntax::Form;

impl Pass<'_> {
    pub fn delay(&mut self, value: Form) -> Result<ExprId> {
        let arguments = [self.boolean(true), self.expression(value)?];
        let finished = self.call_library("make-lazy", arguments);
        Ok(self.unfinished_promise(finished))
    }

    pub fn delay_force(&mut self) -> Result<ExprId> {
        let [promise] = self.operands()?;
        let promise = self.expression(promise)?;
        Ok(self.unfinished_promise(promise))
    }

    fn unfinished_promise(&mut self, next: ExprId) -> ExprId {
        let arguments = [self.boolean(false), self.thunk(next)];
        self.call_library("make-lazy", arguments)
    }

    pub fn cons_stream(&mut self) -> Result<ExprId> {
        let [first, rest] = self.operands()?;
        let arguments = [self.expression(first)?, self.delay(rest)?];
        Ok(self.call_library("cons", arguments))
    }

    pub fn case_lambda(&mut self) -> Result<ExprId> {
        let mut lambdas = Vec::new();
        for clause in self.all_operands()? {
            let ([formals], body) = self
                .split(clause)
                .filter(|&(_, body)| !self.syntax.is_nil(body))
                .ok_or_else(|| self.expected("a clause ((parameter ...) body ...)", clause))?;
            lambdas.push(self.at(clause, |pass| pass.lambda(formals, body))?);
        }
        Ok(self.call_library("case-lambda", lambdas))
    }

    pub fn parameterize(&mut self) -> Result<ExprId> {
        let ([bindings], body) = self.operands_and_body()?;
        let bindings = self.bindings(bindings, "(parameter value)")?;
        let settings = self.expressions(bindings.into_iter().flat_map(<[Form; 2]>::from))?;
        let body = self.body(body)?;
        let mut arguments = vec![self.thunk(body)];
        arguments.extend(settings);
        Ok(self.call_library("parameterize", arguments))
    }

    /// Any further operands join the test's text as irritants of the error.
    pub fn assert(&mut self) -> Result<ExprId> {
        let ([form], details) = self.leading_operands()?;
        let test = self.expression(form)?;
        let mut arguments = vec![self.constant(Node::String("assertion failed:".into())), self.quote(form)];
        arguments.extend(self.expressions(self.list(details, "operands")?)?);
        let (success, failure) = (self.void(), self.call_library("error", arguments));
        Ok(self.add(Expr::If(test, success, failure)))
    }
}
