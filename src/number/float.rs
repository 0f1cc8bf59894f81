//! Conversion between floats and exact numbers, with no error and with one rounding.

use dashu_base::{BitTest, DivRem, Sign, UnsignedAbs};
use dashu_int::IBig;

use super::Ratio;

/// The bits of a float's significand.
const PRECISION: i64 = 53;
/// The smallest float is 2 to this power.
const LEAST_EXPONENT: i64 = -1074;

/// The number of bits in the magnitude.
pub fn bit_length(integer: &IBig) -> u64 {
    let (_, words) = integer.as_sign_words();
    words.last().map_or(0, |top| {
        words.len() as u64 * u64::from(dashu_int::Word::BITS) - u64::from(top.leading_zeros())
    })
}

/// The float nearest to a fraction with a positive denominator; a tie goes to the even one.
pub fn nearest(numerator: &IBig, denominator: &IBig) -> f64 {
    let magnitude = bit_length(numerator) as i64 - bit_length(denominator) as i64;
    let float = if numerator.is_zero() || magnitude < LEAST_EXPONENT - 2 {
        0.0
    } else if magnitude > i64::from(f64::MAX_EXP) {
        f64::INFINITY
    } else {
        // Divide so that two or three bits lie below the last one that the float keeps.
        let exponent = (magnitude - PRECISION).max(LEAST_EXPONENT) - 2;
        let top = numerator.unsigned_abs() << (-exponent).max(0) as usize;
        let bottom = denominator.unsigned_abs() << exponent.max(0) as usize;
        let (quotient, remainder) = top.div_rem(bottom);
        let extra = (quotient.bit_len() as i64 - PRECISION).max(2);
        let bits = u64::try_from(quotient).expect("at most 56 bits") | u64::from(!remainder.is_zero());
        let (kept, dropped, half) = (bits >> extra, bits & ((1 << extra) - 1), 1 << (extra - 1));
        let rounded = kept + u64::from(dropped > half || (dropped == half && kept % 2 == 1));
        libm::scalbn(rounded as f64, (exponent + extra) as i32)
    };
    if numerator.sign() == Sign::Negative { -float } else { float }
}

/// The exact value of a float, if it is finite.
pub fn exact(float: f64) -> Option<Ratio> {
    if !float.is_finite() {
        return None;
    }
    let (fraction, exponent) = libm::frexp(float);
    let significand = libm::scalbn(fraction, PRECISION as i32) as i64;
    if significand == 0 {
        return Some(Ratio { numerator: IBig::ZERO, denominator: IBig::ONE });
    }
    let zeros = significand.trailing_zeros();
    let exponent = i64::from(exponent) - PRECISION + i64::from(zeros);
    Some(Ratio {
        numerator: IBig::from(significand >> zeros) << exponent.max(0) as usize,
        denominator: IBig::ONE << (-exponent).max(0) as usize,
    })
}
