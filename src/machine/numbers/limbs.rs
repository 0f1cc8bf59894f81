//! School arithmetic on magnitudes: slices of 64-bit limbs, the lowest first, with no zero on top.

use core::cmp::Ordering;

/// Limbs are taken this many at a time, so that the carry stays in the processor's flag between them.
const STRIDE: usize = 8;

pub fn compare(a: &[u64], b: &[u64]) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev()))
}

/// Applies `step` along two magnitudes, with zeros above the shorter, and gives the last carry.
#[inline(always)]
fn ripple(
    result: &mut [u64],
    long: &[u64],
    short: &[u64],
    step: impl Fn(u64, u64, bool) -> (u64, bool),
) -> bool {
    let mut carry = false;
    let (long_strides, short_strides) = (long.as_chunks::<STRIDE>().0, short.as_chunks::<STRIDE>().0);
    for ((result, a), b) in result.as_chunks_mut::<STRIDE>().0.iter_mut().zip(long_strides).zip(short_strides)
    {
        for at in 0..STRIDE {
            (result[at], carry) = step(a[at], b[at], carry);
        }
    }
    for at in short_strides.len() * STRIDE..long.len() {
        (result[at], carry) = step(long[at], short.get(at).copied().unwrap_or(0), carry);
    }
    carry
}

/// The sum has one limb more than `long`.
pub fn add(sum: &mut [u64], long: &[u64], short: &[u64]) {
    sum[long.len()] = ripple(sum, long, short, u64::carrying_add).into();
}

pub fn subtract(difference: &mut [u64], larger: &[u64], smaller: &[u64]) {
    ripple(difference, larger, smaller, u64::borrowing_sub);
}

/// The product starts as zeros, as many as both factors have limbs.
pub fn multiply(product: &mut [u64], long: &[u64], short: &[u64]) {
    for (row, &factor) in short.iter().enumerate() {
        let mut carry = 0;
        let columns = product[row..].iter_mut().zip(long);
        if row == 0 {
            columns.for_each(|(slot, limb)| (*slot, carry) = limb.carrying_mul(factor, carry));
        } else {
            columns.for_each(|(slot, limb)| (*slot, carry) = limb.carrying_mul_add(factor, *slot, carry));
        }
        product[row + long.len()] = carry;
    }
}

/// Divides by one limb that is not zero, tells `quotient` each limb by its index, and gives the remainder.
///
/// It multiplies by the divisor's reciprocal, after Möller and Granlund, since dividing is slow.
pub fn divide(dividend: &[u64], divisor: u64, mut quotient: impl FnMut(usize, u64)) -> u64 {
    // The method needs the divisor's top bit to be set, so both numbers are shifted up.
    let shift = divisor.leading_zeros();
    let divisor = divisor << shift;
    let reciprocal = (u128::MAX / u128::from(divisor)) as u64;
    let mut remainder = 0;
    for (at, &limb) in dividend.iter().enumerate().rev() {
        let part = u128::from(remainder) << 64 | u128::from(limb) << shift;
        let estimate = ((part >> 64) * u128::from(reciprocal)).wrapping_add(part);
        let mut digit = ((estimate >> 64) as u64).wrapping_add(1);
        remainder = (part as u64).wrapping_sub(digit.wrapping_mul(divisor));
        if remainder > estimate as u64 {
            (digit, remainder) = (digit.wrapping_sub(1), remainder.wrapping_add(divisor));
        }
        if remainder >= divisor {
            (digit, remainder) = (digit + 1, remainder - divisor);
        }
        quotient(at, digit);
    }
    remainder >> shift
}
