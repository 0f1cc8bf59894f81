//! Generic arithmetic on values.
//!
//! `eqv?` compares big integers by their words, and ratios and complex numbers by their fields,
//! so each number must have one form.

use super::{Machine, Stop, Value};
use crate::number::Number;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Arithmetic {
    Add,
    Sub,
    Mul,
    Div,
    Quotient,
    Remainder,
    Modulo,
    Pow,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Comparison {
    Eq,
    Lt,
    Le,
    Gt,
    Ge,
}

impl Machine {
    pub fn number(&self, _value: Value) -> Option<Number> {
        None
    }

    pub fn number_value(&mut self, _number: &Number) -> Result<Value, Stop> {
        Err(Stop::fault("no numbers yet"))
    }

    pub fn arithmetic(&mut self, _operation: Arithmetic, a: Value, _b: Value) -> Result<Value, Stop> {
        Err(Stop::expected("a number", a))
    }

    pub fn compare(&self, _comparison: Comparison, a: Value, _b: Value) -> Result<bool, Stop> {
        Err(Stop::expected("a number", a))
    }

    pub fn exact(&mut self, a: Value) -> Result<Value, Stop> {
        Err(Stop::expected("a number", a))
    }

    pub fn inexact(&mut self, a: Value) -> Result<Value, Stop> {
        Err(Stop::expected("a number", a))
    }
}
