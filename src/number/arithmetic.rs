//! The parts, the exactness and the four operations of any number.
//!
//! A real operand is never given a zero imaginary part: that would spoil infinities and signed zeros.

use core::cmp::Ordering;
use core::ops::{Add, Mul, Neg, Sub};

use super::complex::Complex;
use super::{Number, Real, Undefined};

impl Number {
    pub fn rectangular(real: Real, imaginary: Real) -> Number {
        if imaginary.is_exact_zero() {
            Number::Real(real)
        } else if real.is_exact() && imaginary.is_exact() {
            Number::Complex(real, imaginary)
        } else {
            Complex::new(real.to_f64(), imaginary.to_f64()).into()
        }
    }

    pub fn polar(magnitude: Real, angle: Real) -> Number {
        if angle.is_exact_zero() || magnitude.is_exact_zero() {
            return Number::Real(magnitude);
        }
        Complex::polar(magnitude.to_f64(), angle.to_f64()).into()
    }

    /// The real and the imaginary part.
    pub fn into_parts(self) -> (Real, Real) {
        match self {
            Number::Real(real) => (real, Real::ZERO),
            Number::Complex(real, imaginary) => (real, imaginary),
        }
    }

    pub fn is_exact(&self) -> bool {
        let (Number::Real(real) | Number::Complex(real, _)) = self;
        real.is_exact()
    }

    pub fn into_exact(self) -> Result<Number, Undefined> {
        let (real, imaginary) = self.into_parts();
        Ok(Number::rectangular(real.into_ratio()?.into(), imaginary.into_ratio()?.into()))
    }

    pub fn to_inexact(&self) -> Number {
        match self {
            Number::Real(real) => real.to_f64().into(),
            Number::Complex(..) => Complex::from(self).into(),
        }
    }

    /// Scheme's `=`.
    pub fn equals(self, other: Number) -> bool {
        let ((a, b), (c, d)) = (self.into_parts(), other.into_parts());
        a.compare(&c) == Some(Ordering::Equal) && b.compare(&d) == Some(Ordering::Equal)
    }

    /// Only an exact zero is refused as the divisor.
    pub fn divide(self, divisor: Number) -> Result<Number, Undefined> {
        match (self, divisor) {
            (Number::Real(a), Number::Real(c)) => a.divide(c).map(Number::Real),
            (Number::Complex(a, b), Number::Real(c)) => {
                Ok(Number::rectangular(a.divide(c.clone())?, b.divide(c)?))
            }
            (dividend, Number::Complex(c, d)) if dividend.is_exact() && c.is_exact() => {
                let norm = norm(&c, &d);
                (dividend * Number::Complex(c, -d)).divide(norm.into())
            }
            (dividend, divisor) => Ok(Complex::from(&dividend).divide(Complex::from(&divisor)).into()),
        }
    }
}

/// The square of a complex number's magnitude.
pub(super) fn norm(real: &Real, imaginary: &Real) -> Real {
    real.clone() * real.clone() + imaginary.clone() * imaginary.clone()
}

impl Neg for Number {
    type Output = Number;

    fn neg(self) -> Number {
        let (real, imaginary) = self.into_parts();
        Number::rectangular(-real, -imaginary)
    }
}

impl Add for Number {
    type Output = Number;

    fn add(self, other: Number) -> Number {
        match (self, other) {
            (Number::Real(a), Number::Real(c)) => Number::Real(a + c),
            (Number::Complex(a, b), Number::Real(c)) | (Number::Real(c), Number::Complex(a, b)) => {
                Number::rectangular(a + c, b)
            }
            (Number::Complex(a, b), Number::Complex(c, d)) => Number::rectangular(a + c, b + d),
        }
    }
}

impl Sub for Number {
    type Output = Number;

    fn sub(self, other: Number) -> Number {
        match (self, other) {
            (Number::Real(a), Number::Real(c)) => Number::Real(a - c),
            (Number::Complex(a, b), Number::Real(c)) => Number::rectangular(a - c, b),
            (Number::Real(a), Number::Complex(c, d)) => Number::rectangular(a - c, -d),
            (Number::Complex(a, b), Number::Complex(c, d)) => Number::rectangular(a - c, b - d),
        }
    }
}

impl Mul for Number {
    type Output = Number;

    fn mul(self, other: Number) -> Number {
        match (self, other) {
            (Number::Real(a), Number::Real(c)) => Number::Real(a * c),
            (Number::Complex(a, b), Number::Real(c)) | (Number::Real(c), Number::Complex(a, b)) => {
                Number::rectangular(a * c.clone(), b * c)
            }
            (Number::Complex(a, b), Number::Complex(c, d)) => {
                Number::rectangular(a.clone() * c.clone() - b.clone() * d.clone(), a * d + b * c)
            }
        }
    }
}
