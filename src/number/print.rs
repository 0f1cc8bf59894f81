//! Writes numbers so that they read back the same; a float gets the fewest digits that do.

use alloc::{format, string::String};
use core::fmt;

use dashu_int::IBig;

use super::{Number, Real, float};

/// A decimal float in this range is written with no exponent.
const POSITIONAL: core::ops::Range<f64> = 1e-6..1e21;

impl Number {
    /// The number's text, with no prefix, in a radix from 2 to 36.
    pub fn to_text(&self, radix: u32) -> String {
        match self {
            Number::Real(real) => real.to_text(radix),
            Number::Complex(real, imaginary) => {
                let real = if real.is_exact_zero() { String::new() } else { real.to_text(radix) };
                let imaginary = imaginary.to_text(radix);
                let sign = if imaginary.starts_with(['+', '-']) { "" } else { "+" };
                let imaginary = match imaginary.as_str() {
                    "1" => "",
                    "-1" => "-",
                    digits => digits,
                };
                // Where `i` is a digit, `+2i` alone would read as an integer.
                let real = if real.is_empty() && 'i'.is_digit(radix) { "0" } else { &real };
                format!("{real}{sign}{imaginary}i")
            }
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_text(10))
    }
}

impl Real {
    fn to_text(&self, radix: u32) -> String {
        match self {
            Real::Integer(integer) => integer_text(integer, radix),
            Real::Ratio(ratio) => {
                integer_text(&ratio.numerator, radix) + "/" + &integer_text(&ratio.denominator, radix)
            }
            Real::Float(float) if float.is_nan() => "+nan.0".into(),
            Real::Float(f64::INFINITY) => "+inf.0".into(),
            Real::Float(f64::NEG_INFINITY) => "-inf.0".into(),
            Real::Float(float) if radix == 10 => decimal_text(*float),
            Real::Float(float) => positional_text(*float, radix),
        }
    }
}

fn integer_text(integer: &IBig, radix: u32) -> String {
    format!("{}", integer.in_radix(radix as u8))
}

fn decimal_text(float: f64) -> String {
    if float != 0.0 && !POSITIONAL.contains(&float.abs()) {
        let text = format!("{float:e}");
        let (digits, exponent) = text.split_once('e').expect("an exponent");
        let point = if digits.contains('.') { "" } else { ".0" };
        let sign = if exponent.starts_with('-') { "" } else { "+" };
        return format!("{digits}{point}e{sign}{exponent}");
    }
    let text = format!("{float}");
    if text.contains('.') { text } else { text + ".0" }
}

/// Only radix 10 has exponents. In another, take more places until the text reads back.
fn positional_text(float: f64, radix: u32) -> String {
    let mut exact = float::exact(float.abs()).expect("a finite float");
    let (mut places, mut scale) = (0, IBig::ONE);
    let digits = loop {
        places += 1;
        scale *= radix;
        exact.numerator *= radix;
        let rounded = (&exact.numerator + (&exact.denominator >> 1)) / &exact.denominator;
        if float::nearest(&rounded, &scale) == float.abs() {
            break integer_text(&rounded, radix);
        }
    };
    let digits = format!("{digits:0>width$}", width = places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    format!("{}{whole}.{fraction}", if float.is_sign_negative() { "-" } else { "" })
}
