//! `exp` and `log` of floats, nearly always rounded to the nearest.
//!
//! libm misses the last digit for about one argument in ten, `(exp 1)` and `(log 3)` among them.
//! Here the leading terms of the series keep their rounding errors in a second float.

use core::f64::consts::LOG2_E;

/// ln 2 in two parts. The first is short, so its product with a float's exponent is exact.
const LN_2_HIGH: f64 = 6.931_471_803_691_238e-1;
const LN_2_LOW: f64 = 1.908_214_929_270_587_7e-10;

/// Beyond this, a power of e is near the ends of the floats, and libm's answer stands.
const LARGEST_EXPONENT: f64 = 700.0;

/// 1/14!, 1/13! and so on down to 1/3!.
const COEFFICIENTS: [f64; 12] = {
    let mut coefficients = [0.0; 12];
    let (mut n, mut factorial) = (3, 2.0);
    while n <= 14 {
        factorial *= n as f64;
        coefficients[14 - n] = 1.0 / factorial;
        n += 1;
    }
    coefficients
};

pub fn exp(x: f64) -> f64 {
    if x.abs() < LARGEST_EXPONENT {
        let (high, _, scale) = exp_in_parts(x);
        libm::scalbn(high, scale)
    } else {
        libm::exp(x)
    }
}

/// One step of Newton's method mends libm's answer.
pub fn log(x: f64) -> f64 {
    let guess = libm::log(x);
    if guess.abs() < LARGEST_EXPONENT {
        let (high, low, scale) = exp_in_parts(guess);
        guess + (libm::scalbn(x, -scale) - high - low) / high
    } else {
        guess
    }
}

/// `(high, low, scale)`, where e to the `x` is `high + low` times 2 to the `scale`.
fn exp_in_parts(x: f64) -> (f64, f64, i32) {
    let scale = (x * LOG2_E + 0.5_f64.copysign(x)) as i32;
    let (rest, rest_error) = sum(x - f64::from(scale) * LN_2_HIGH, -f64::from(scale) * LN_2_LOW);
    let (square, square_error) = square(rest);
    let tail = rest * square * COEFFICIENTS.iter().fold(0.0, |total, coefficient| total * rest + coefficient);
    let (linear, linear_error) = sum(1.0, rest);
    let (head, head_error) = sum(linear, square / 2.0);
    let errors = linear_error + head_error + square_error / 2.0 + rest_error * (head + tail);
    let (high, low) = sum(head, tail + errors);
    (high, low, scale)
}

/// The rounded sum, and exactly what the rounding lost.
fn sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let from_b = sum - a;
    (sum, (a - (sum - from_b)) + (b - from_b))
}

/// The rounded square, and what the rounding lost. Halves of 26 bits multiply exactly.
fn square(x: f64) -> (f64, f64) {
    let spread = x * f64::from((1 << 27) + 1);
    let high = spread - (spread - x);
    let low = x - high;
    let square = x * x;
    (square, high * high - square + 2.0 * high * low + low * low)
}
