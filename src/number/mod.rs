//! Scheme's numeric tower, apart from any heap.
//!
//! Nothing here knows the memory limit: a caller bounds the size of a result before it asks for one.

mod float;
mod parse;
mod print;
mod ratio;

use dashu_int::IBig;

pub use parse::TooBig;
pub use ratio::Ratio;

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

impl Real {
    /// The nearest float.
    pub fn to_f64(&self) -> f64 {
        match self {
            Real::Integer(integer) => integer.to_f64().value(),
            Real::Ratio(ratio) => float::nearest(&ratio.numerator, &ratio.denominator),
            Real::Float(float) => *float,
        }
    }

    pub fn is_exact(&self) -> bool {
        !matches!(self, Real::Float(_))
    }

    pub fn is_exact_zero(&self) -> bool {
        matches!(self, Real::Integer(integer) if integer.is_zero())
    }
}

impl Number {
    pub fn rectangular(real: Real, imaginary: Real) -> Number {
        if imaginary.is_exact_zero() {
            Number::Real(real)
        } else if real.is_exact() && imaginary.is_exact() {
            Number::Complex(real, imaginary)
        } else {
            Number::Complex(Real::Float(real.to_f64()), Real::Float(imaginary.to_f64()))
        }
    }

    pub fn polar(magnitude: Real, angle: Real) -> Number {
        if angle.is_exact_zero() || magnitude.is_exact_zero() {
            return Number::Real(magnitude);
        }
        let (magnitude, (sin, cos)) = (magnitude.to_f64(), libm::sincos(angle.to_f64()));
        Number::Complex(Real::Float(magnitude * cos), Real::Float(magnitude * sin))
    }
}
