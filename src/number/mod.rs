//! Scheme's numeric tower, apart from any heap.
//!
//! An operation on exact numbers gives an exact result where one exists, and an inexact operand
//! makes the result inexact. Nothing here knows the memory limit: a caller bounds the size of a
//! result before it asks for one. Only a power is much larger than its operands: see [`Number::power_bits`].

mod arithmetic;
mod complex;
pub mod exponential;
mod float;
mod functions;
mod parse;
mod power;
mod print;
mod ratio;
mod real;
#[cfg(test)]
mod tests;

use dashu_int::IBig;

pub use float::bit_length;

pub use ratio::{Ratio, gcd};
pub use real::{Division, Rounding};

/// A number with no imaginary part.
#[derive(Clone, Debug, PartialEq)]
pub enum Real {
    Integer(IBig),
    /// Its denominator is above 1.
    Ratio(Ratio),
    Float(f64),
}

/// Any Scheme number.
#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Real(Real),
    /// The real and the imaginary part: both floats, or both exact with the second not zero.
    Complex(Real, Real),
}

/// Why an operation has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Undefined {
    DivisionByZero,
    /// An infinity or a NaN has no exact value.
    NotFinite,
    /// The function has no value at this point, like `(atan +i)`.
    Singular,
}

impl Number {
    /// About how many bytes the digits of its exact parts take.
    pub fn digit_bytes(&self) -> usize {
        let bits = |real: &Real| match real {
            Real::Integer(integer) => bit_length(integer),
            Real::Ratio(ratio) => bit_length(&ratio.numerator) + bit_length(&ratio.denominator),
            Real::Float(_) => 0,
        };
        let bits = match self {
            Number::Real(real) => bits(real),
            Number::Complex(real, imaginary) => bits(real) + bits(imaginary),
        };
        (bits / 8) as usize
    }
}

impl From<Real> for Number {
    fn from(real: Real) -> Number {
        Number::Real(real)
    }
}

impl From<IBig> for Number {
    fn from(integer: IBig) -> Number {
        Number::Real(Real::Integer(integer))
    }
}

impl From<f64> for Number {
    fn from(float: f64) -> Number {
        Number::Real(Real::Float(float))
    }
}
