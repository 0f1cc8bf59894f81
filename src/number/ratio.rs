//! Fractions in lowest terms.
//!
//! dashu has a rational type, but it takes a gcd whenever it is built from its parts, as every
//! ratio that is loaded from the heap would be.

use core::cmp::Ordering;

use dashu_base::{Abs, DivRemEuclid, Gcd};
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

    /// Knuth's method: only a factor that the denominators share can cancel.
    pub(super) fn add(self, other: Ratio) -> Ratio {
        let shared = gcd(&self.denominator, &other.denominator);
        let own = self.denominator / &shared;
        let sum = self.numerator * (&other.denominator / &shared) + other.numerator * &own;
        let cancelled = if shared.is_one() { shared } else { gcd(&sum, &shared) };
        Ratio { numerator: sum / &cancelled, denominator: own * (other.denominator / cancelled) }
    }

    /// Cancels crosswise first, which keeps both gcds small.
    pub(super) fn multiply(self, other: Ratio) -> Ratio {
        let (down, up) = (gcd(&self.numerator, &other.denominator), gcd(&other.numerator, &self.denominator));
        Ratio {
            numerator: (self.numerator / &down) * (other.numerator / &up),
            denominator: (self.denominator / up) * (other.denominator / down),
        }
    }

    /// The numerator must not be zero.
    pub(super) fn reciprocal(self) -> Ratio {
        Ratio { numerator: self.denominator * self.numerator.sign(), denominator: self.numerator.abs() }
    }

    pub(super) fn compare(&self, other: &Ratio) -> Ordering {
        (&self.numerator * &other.denominator).cmp(&(&other.numerator * &self.denominator))
    }

    /// The fraction with the least numerator and denominator from `low` to `high`, both positive.
    ///
    /// It follows the continued fraction of the two ends for as long as they agree.
    pub(super) fn simplest_between(mut low: Ratio, mut high: Ratio) -> Ratio {
        let mut previous = Ratio { numerator: IBig::ZERO, denominator: IBig::ONE };
        let mut current = Ratio { numerator: IBig::ONE, denominator: IBig::ZERO };
        loop {
            let (whole, low_rest) = low.numerator.div_rem_euclid(&low.denominator);
            let high_rest = high.numerator - &whole * &high.denominator;
            let is_last = low_rest.is_zero() || high_rest >= high.denominator;
            let term = if is_last && !low_rest.is_zero() { whole + 1 } else { whole };
            let next = Ratio {
                numerator: &term * &current.numerator + previous.numerator,
                denominator: &term * &current.denominator + previous.denominator,
            };
            if is_last {
                return next;
            }
            (previous, current) = (current, next);
            (low, high) = (
                Ratio { numerator: high.denominator, denominator: high_rest },
                Ratio { numerator: low.denominator, denominator: low_rest.into() },
            );
        }
    }
}

impl From<Ratio> for Real {
    fn from(ratio: Ratio) -> Real {
        if ratio.denominator.is_one() { Real::Integer(ratio.numerator) } else { Real::Ratio(ratio) }
    }
}
