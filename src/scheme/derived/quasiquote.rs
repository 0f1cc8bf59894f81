//! Quasiquotation. The parts with nothing to evaluate stay constants.

use alloc::vec::Vec;

use crate::compile::expr::ExprId;
use crate::scheme::keyword::Keyword;
use crate::scheme::pass::{Pass, Result};
use crate::scheme::syntax::{Form, Kind};

/// Up to this many items go before a tail by `cons`; more would nest too deeply.
const MOST_CONSES: usize = 8;

enum Element {
    Constant,
    Computed(ExprId),
    Spliced(ExprId),
}

impl Pass<'_> {
    pub fn quasiquote(&mut self) -> Result<ExprId> {
        let [template] = self.operands()?;
        Ok(self.quasi(template, 0)?.unwrap_or_else(|| self.quote(template)))
    }

    /// The code that builds `template`, which is inside `level` further quasiquotes, unless it is constant.
    fn quasi(&mut self, template: Form, level: u32) -> Result<Option<ExprId>> {
        match self.syntax.kind(template) {
            Kind::Pair(..) if self.syntax.is_circular(template) => Err(self.expected("a template", template)),
            Kind::Pair(..) => self.nested(|pass| pass.quasi_list(template, level, false)),
            Kind::Vector(items) => {
                let list = self.nested(|pass| pass.quasi_list(items, level, true))?;
                Ok(list.map(|list| self.call_library("list->vector", [list])))
            }
            _ => Ok(None),
        }
    }

    /// The keyword and operand of `` `x ``, `,x` or `,@x`.
    fn quasi_mark(&self, form: Form) -> Option<(Keyword, Form)> {
        let [head, operand] = self.exactly(form)?;
        let marks = [Keyword::Unquote, Keyword::UnquoteSplicing, Keyword::Quasiquote];
        Some((marks.into_iter().find(|&mark| self.is_keyword(head, mark))?, operand))
    }

    fn quasi_list(&mut self, mut list: Form, mut level: u32, is_vector: bool) -> Result<Option<ExprId>> {
        let mut elements = Vec::new();
        let tail = loop {
            let Some((item, rest)) = self.syntax.pair(list) else { break self.quasi(list, level)? };
            self.work.spend(1);
            // `(a . ,b)` is `(a unquote b)`, so a mark may start at any pair.
            match self.quasi_mark(list).filter(|_| !is_vector) {
                Some((Keyword::Quasiquote, _)) => level += 1,
                Some(_) if level > 0 => level -= 1,
                Some((Keyword::Unquote, operand)) => break Some(self.expression(operand)?),
                Some(_) => {
                    return Err(self.malformed(list, "`,@` must stand for items of a list or a vector"));
                }
                None => {}
            }
            let element = match self.quasi_mark(item) {
                Some((Keyword::UnquoteSplicing, operand)) if level == 0 => {
                    Element::Spliced(self.expression(operand)?)
                }
                _ => self.quasi(item, level)?.map_or(Element::Constant, Element::Computed),
            };
            elements.push((list, item, element));
            list = rest;
        };
        if tail.is_none() {
            while let Some((pair, ..)) = elements.pop_if(|(.., element)| matches!(element, Element::Constant))
            {
                list = pair;
            }
            if elements.is_empty() {
                return Ok(None);
            }
        }
        // From here on, `None` is the empty list, and `run` holds the items before `built`, last first.
        let mut built = tail.or_else(|| (!self.syntax.is_nil(list)).then(|| self.quote(list)));
        let mut run = Vec::new();
        for (_, item, element) in elements.into_iter().rev() {
            match element {
                Element::Constant => run.push(self.quote(item)),
                Element::Computed(expr) => run.push(expr),
                Element::Spliced(items) => {
                    let rest = self.prepend(core::mem::take(&mut run), built);
                    built = Some(rest.map_or(items, |rest| {
                        self.at(item, |pass| pass.call_library("append", [items, rest]))
                    }));
                }
            }
        }
        Ok(self.prepend(run, built))
    }

    fn prepend(&mut self, mut reversed: Vec<ExprId>, tail: Option<ExprId>) -> Option<ExprId> {
        if reversed.is_empty() {
            return tail;
        }
        if let Some(tail) = tail.filter(|_| reversed.len() <= MOST_CONSES) {
            return Some(
                reversed.into_iter().fold(tail, |rest, item| self.call_library("cons", [item, rest])),
            );
        }
        reversed.reverse();
        let list = self.call_library("list", reversed);
        Some(tail.map_or(list, |tail| self.call_library("append", [list, tail])))
    }
}
