//! Fractions in lowest terms.
//!
//! dashu has a rational type, but it takes a gcd whenever it is built from its parts, as every
//! ratio that is loaded from the heap would be.

use dashu_base::{Gcd, Sign};
use dashu_int::IBig;

use super::Real;

/// A fraction in lowest terms, with a positive denominator.
#[derive(Clone, Debug, PartialEq)]
pub struct Ratio {
    pub numerator: IBig,
    pub denominator: IBig,
}

/// The greatest common divisor, which is never negative.
pub fn gcd(a: &IBig, b: &IBig) -> IBig {
    if a.is_zero() && b.is_zero() { IBig::ZERO } else { a.gcd(b).into() }
}

impl Ratio {
    /// Reduces a fraction whose denominator is not zero.
    pub fn new(numerator: IBig, denominator: IBig) -> Ratio {
        let divisor = gcd(&numerator, &denominator) * denominator.sign();
        Ratio { numerator: numerator / &divisor, denominator: denominator / divisor }
    }
}

impl From<Ratio> for Real {
    fn from(ratio: Ratio) -> Real {
        if ratio.denominator.is_one() { Real::Integer(ratio.numerator) } else { Real::Ratio(ratio) }
    }
}
