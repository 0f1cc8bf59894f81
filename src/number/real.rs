//! Arithmetic, order and rounding of real numbers.

use core::cmp::Ordering;
use core::ops::{Add, Mul, Neg, Sub};

use dashu_base::{BitTest, DivRem, DivRemEuclid, Sign};
use dashu_int::IBig;

use super::{Ratio, Real, Undefined, float};

/// Which integer stands in for a number that lies between two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    Floor,
    Ceiling,
    Truncate,
    /// The nearest; a tie goes to the even one.
    Nearest,
}

/// How the quotient of two integers is rounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Division {
    /// Down, so the remainder has the sign of the divisor.
    Floor,
    /// Toward zero, so the remainder has the sign of the dividend.
    Truncate,
}

impl Division {
    /// The quotient and the remainder.
    pub fn apply(self, dividend: IBig, divisor: &IBig) -> Result<(IBig, IBig), Undefined> {
        if divisor.is_zero() {
            return Err(Undefined::DivisionByZero);
        }
        let (quotient, remainder) = dividend.div_rem(divisor);
        if self == Division::Floor && !remainder.is_zero() && remainder.sign() != divisor.sign() {
            return Ok((quotient - 1, remainder + divisor));
        }
        Ok((quotient, remainder))
    }
}

impl Rounding {
    pub fn of_float(self, float: f64) -> f64 {
        match self {
            Rounding::Floor => libm::floor(float),
            Rounding::Ceiling => libm::ceil(float),
            Rounding::Truncate => libm::trunc(float),
            Rounding::Nearest => libm::rint(float),
        }
    }

    /// The ratio is not an integer.
    fn of_ratio(self, ratio: Ratio) -> IBig {
        let (floor, rest) = ratio.numerator.div_rem_euclid(&ratio.denominator);
        let up = match self {
            Rounding::Floor => false,
            Rounding::Ceiling => true,
            Rounding::Truncate => floor.sign() == Sign::Negative,
            Rounding::Nearest => match IBig::from(rest << 1).cmp(&ratio.denominator) {
                Ordering::Equal => floor.bit(0),
                order => order == Ordering::Greater,
            },
        };
        floor + u8::from(up)
    }
}

impl Real {
    pub const ZERO: Real = Real::Integer(IBig::ZERO);
    pub const ONE: Real = Real::Integer(IBig::ONE);

    /// The nearest float.
    pub fn to_f64(&self) -> f64 {
        match self {
            Real::Integer(integer) => integer.to_f64().value(),
            Real::Ratio(ratio) => float::nearest(&ratio.numerator, &ratio.denominator),
            Real::Float(float) => *float,
        }
    }

    /// The exact value, as a fraction.
    pub fn into_ratio(self) -> Result<Ratio, Undefined> {
        match self {
            Real::Integer(numerator) => Ok(Ratio { numerator, denominator: IBig::ONE }),
            Real::Ratio(ratio) => Ok(ratio),
            Real::Float(float) => float::exact(float).ok_or(Undefined::NotFinite),
        }
    }

    /// The exact value, if it is an integer.
    pub fn into_integer(self) -> Option<IBig> {
        self.into_ratio().ok().filter(|ratio| ratio.denominator.is_one()).map(|ratio| ratio.numerator)
    }

    pub fn is_exact(&self) -> bool {
        !matches!(self, Real::Float(_))
    }

    /// This exact number, or else the nearest float.
    pub fn exact_if(self, is_exact: bool) -> Real {
        if is_exact { self } else { Real::Float(self.to_f64()) }
    }

    pub(super) fn is_exact_zero(&self) -> bool {
        matches!(self, Real::Integer(integer) if integer.is_zero())
    }

    /// Whether it is below zero, or is `-0.0`.
    pub(super) fn has_minus_sign(&self) -> bool {
        match self {
            Real::Integer(numerator) | Real::Ratio(Ratio { numerator, .. }) => {
                numerator.sign() == Sign::Negative
            }
            Real::Float(float) => float.is_sign_negative() && !float.is_nan(),
        }
    }

    pub fn abs(self) -> Real {
        if self.has_minus_sign() { -self } else { self }
    }

    /// A float is compared by its exact value, so the order is transitive. A NaN has no place in it.
    pub fn compare(&self, other: &Real) -> Option<Ordering> {
        match (self, other) {
            (Real::Integer(a), Real::Integer(b)) => Some(a.cmp(b)),
            (Real::Float(a), Real::Float(b)) => a.partial_cmp(b),
            (Real::Float(a), _) if !a.is_finite() => a.partial_cmp(&0.0),
            (_, Real::Float(b)) if !b.is_finite() => 0.0.partial_cmp(b),
            _ => Some(self.clone().into_ratio().ok()?.compare(&other.clone().into_ratio().ok()?)),
        }
    }

    /// Only an exact zero is refused as the divisor.
    pub fn divide(self, divisor: Real) -> Result<Real, Undefined> {
        if divisor.is_exact_zero() {
            return Err(Undefined::DivisionByZero);
        }
        Ok(self.combine(divisor, |a, b| a.multiply(b.reciprocal()), |a, b| a / b))
    }

    pub fn round(self, rounding: Rounding) -> Real {
        match self {
            Real::Integer(_) => self,
            Real::Ratio(ratio) => Real::Integer(rounding.of_ratio(ratio)),
            Real::Float(float) => Real::Float(rounding.of_float(float)),
        }
    }

    /// The simplest rational number that differs from this one by no more than the tolerance.
    pub fn rationalize(self, tolerance: Real) -> Real {
        let is_exact = self.is_exact() && tolerance.is_exact();
        let floats = (self.to_f64(), tolerance.to_f64());
        let (center, tolerance) = match (self.into_ratio(), tolerance.into_ratio()) {
            (Ok(center), Ok(tolerance)) => (Real::from(center), Real::from(tolerance).abs()),
            (Err(_), Ok(_)) => return Real::Float(floats.0),
            (Ok(_), Err(_)) if floats.1.is_infinite() => return Real::Float(0.0),
            _ => return Real::Float(f64::NAN),
        };
        let (is_negative, center) = (center.has_minus_sign(), center.abs());
        let simplest = if center.compare(&tolerance) == Some(Ordering::Greater) {
            let (low, high) = (center.clone() - tolerance.clone(), center + tolerance);
            let size = low.combine(high, Ratio::simplest_between, |_, _| unreachable!("both ends are exact"));
            if is_negative { -size } else { size }
        } else {
            Real::ZERO
        };
        simplest.exact_if(is_exact)
    }

    /// Applies `exact` if both numbers are exact, and `inexact` if not.
    fn combine(self, other: Real, exact: fn(Ratio, Ratio) -> Ratio, inexact: fn(f64, f64) -> f64) -> Real {
        if !self.is_exact() || !other.is_exact() {
            return Real::Float(inexact(self.to_f64(), other.to_f64()));
        }
        let ratio = |real: Real| real.into_ratio().expect("an exact number");
        exact(ratio(self), ratio(other)).into()
    }
}

impl Neg for Real {
    type Output = Real;

    fn neg(self) -> Real {
        match self {
            Real::Integer(integer) => Real::Integer(-integer),
            Real::Ratio(ratio) => Real::Ratio(Ratio { numerator: -ratio.numerator, ..ratio }),
            Real::Float(float) => Real::Float(-float),
        }
    }
}

impl Add for Real {
    type Output = Real;

    fn add(self, other: Real) -> Real {
        match (self, other) {
            (Real::Integer(a), Real::Integer(b)) => Real::Integer(a + b),
            (a, b) => a.combine(b, Ratio::add, f64::add),
        }
    }
}

impl Sub for Real {
    type Output = Real;

    fn sub(self, other: Real) -> Real {
        match self {
            // Negating an exact zero first would turn -0.0 - 0 into 0.0.
            Real::Float(float) => Real::Float(float - other.to_f64()),
            exact => exact + -other,
        }
    }
}

impl Mul for Real {
    type Output = Real;

    fn mul(self, other: Real) -> Real {
        match (self, other) {
            (Real::Integer(a), Real::Integer(b)) => Real::Integer(a * b),
            (a, b) => a.combine(b, Ratio::multiply, f64::mul),
        }
    }
}
