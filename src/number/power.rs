//! Square roots and powers, exact where the result is rational.

use core::cmp::Ordering;
use core::f64::consts::PI;

use dashu_base::{BitTest, Sign, SquareRootRem, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::arithmetic::norm;
use super::complex::Complex;
use super::{Number, Ratio, Real, Undefined, bit_length, float};

/// The root of an integer that is not negative, if it is an integer.
fn integer_root(integer: &IBig, degree: usize) -> Option<IBig> {
    if bit_length(integer) <= degree as u64 {
        return (bit_length(integer) <= 1).then(|| integer.clone());
    }
    let root = integer.nth_root(degree);
    (root.pow(degree) == *integer).then_some(root)
}

/// An upper bound on the binary logarithm of a magnitude, which is zero for 0 and 1.
fn log2_bound(integer: &IBig) -> f64 {
    libm::log2(integer.to_f64().value().abs().max(1.0)).min(bit_length(integer) as f64)
}

impl Real {
    /// The root of an exact number that is not negative, if it is rational.
    fn exact_root(&self, degree: usize) -> Option<Real> {
        match self {
            _ if self.has_minus_sign() => None,
            Real::Integer(integer) => integer_root(integer, degree).map(Real::Integer),
            Real::Ratio(ratio) => Some(Real::Ratio(Ratio {
                numerator: integer_root(&ratio.numerator, degree)?,
                denominator: integer_root(&ratio.denominator, degree)?,
            })),
            Real::Float(_) => None,
        }
    }

    /// The square root of a number that is not negative, exact or rounded once.
    pub(super) fn sqrt(self) -> Real {
        if let Real::Float(float) = self {
            return Real::Float(libm::sqrt(float));
        }
        self.exact_root(2).unwrap_or_else(|| {
            let Ratio { numerator, denominator } = self.into_ratio().expect("an exact number");
            // Scale so that the root has about 64 bits. It is irrational, so an odd last bit rounds rightly.
            let scale = 64 - (bit_length(&numerator) as i64 - bit_length(&denominator) as i64) / 2;
            let (up, down) = (scale.max(0) as usize, (-scale).max(0) as usize);
            let (root, _) = ((numerator << (2 * up)) / (denominator << (2 * down))).unsigned_abs().sqrt_rem();
            Real::Float(float::nearest(&((IBig::from(root << 1) + 1) << down), &(IBig::ONE << (up + 1))))
        })
    }

    /// The absolute value to a power, also where the base lies beyond the floats.
    fn power_of_size(&self, exponent: f64) -> f64 {
        match self.to_scaled() {
            (base, 0) => libm::pow(base.abs(), exponent),
            (_, scale) if exponent.abs() > 2.0 => libm::exp2(scale as f64 * exponent),
            (base, scale) => libm::pow(base.abs(), exponent) * libm::exp2(scale as f64 * exponent),
        }
    }

    /// Bounds on the binary logarithms of the numerator and the denominator of an exact number.
    fn log2_bounds(&self) -> (f64, f64) {
        match self {
            Real::Integer(integer) => (log2_bound(integer), 0.0),
            Real::Ratio(ratio) => (log2_bound(&ratio.numerator), log2_bound(&ratio.denominator)),
            Real::Float(_) => (0.0, 0.0),
        }
    }
}

impl Number {
    /// The principal square root.
    pub fn sqrt(self) -> Number {
        match self {
            Number::Real(real) if real.compare(&Real::ZERO) == Some(Ordering::Less) => {
                Number::rectangular(Real::ZERO, (-real).sqrt())
            }
            Number::Real(real) => real.sqrt().into(),
            Number::Complex(..) => self.exact_sqrt().unwrap_or_else(|| Complex::from(&self).sqrt().into()),
        }
    }

    fn exact_sqrt(&self) -> Option<Number> {
        let (x, y) = self.clone().into_parts();
        let magnitude = norm(&x, &y).exact_root(2)?;
        let root_of_half = |sum: Real| sum.divide(Real::Integer(2.into())).ok()?.exact_root(2);
        let (real, imaginary) = (root_of_half(magnitude.clone() + x.clone())?, root_of_half(magnitude - x)?);
        Some(Number::rectangular(real, if y.has_minus_sign() { -imaginary } else { imaginary }))
    }

    /// A bound on the size of the digits of a power; it saturates.
    pub fn power_bits(&self, exponent: &Number) -> u64 {
        let Number::Real(exponent @ (Real::Integer(_) | Real::Ratio(_))) = exponent else { return 0 };
        let growth = match self {
            _ if !self.is_exact() || self.is_fourth_root_of_one() => 0.0,
            Number::Real(real) => real.log2_bounds().0 + real.log2_bounds().1,
            Number::Complex(x, y) => {
                let ((a, b), (c, d)) = (x.log2_bounds(), y.log2_bounds());
                6.0 * (a + b + c + d + 1.0)
            }
        };
        // An inexact result takes no room, however large the exponent.
        if growth == 0.0
            || matches!(exponent, Real::Ratio(ratio) if self.exact_root(&ratio.denominator).is_none())
        {
            return 0;
        }
        (growth * exponent.to_f64().abs()) as u64
    }

    /// The principal value of a power, whose [`Number::power_bits`] must fit in memory.
    pub fn power(self, exponent: Number) -> Result<Number, Undefined> {
        if let Number::Real(Real::Ratio(ratio)) = &exponent
            && let Some(root) = self.exact_root(&ratio.denominator)
        {
            return root.integer_power(&ratio.numerator);
        }
        match (self, exponent) {
            (base, Number::Real(Real::Integer(exponent))) => base.integer_power(&exponent),
            (Number::Real(base), Number::Real(exponent)) => Ok(real_power(&base, &exponent)),
            (base, exponent) if base.clone().equals(Real::ZERO.into()) => {
                let Complex { re, im } = Complex::from(&exponent);
                match re > 0.0 {
                    true if base.is_exact() && exponent.is_exact() => Ok(base),
                    true => Ok(0.0.into()),
                    false if re == 0.0 && im == 0.0 => Ok(1.0.into()),
                    false => Err(Undefined::Singular),
                }
            }
            (base, exponent) => Ok((base.log() * exponent).exp()),
        }
    }

    /// The principal root, if it is exact and either real or a square root.
    fn exact_root(&self, degree: &IBig) -> Option<Number> {
        // No number that fits in memory but 0 and 1 has a root of a degree that large.
        match (self, usize::try_from(degree).unwrap_or(usize::MAX)) {
            (_, 2) => self.exact_sqrt(),
            (Number::Real(real), degree) => real.exact_root(degree).map(Number::Real),
            _ => None,
        }
    }

    fn is_fourth_root_of_one(&self) -> bool {
        let is_unit = |real: &Real| matches!(real, Real::Integer(integer) if bit_length(integer) == 1);
        match self {
            Number::Real(real) => is_unit(real),
            Number::Complex(real, imaginary) => real.is_exact_zero() && is_unit(imaginary),
        }
    }

    fn integer_power(self, exponent: &IBig) -> Result<Number, Undefined> {
        let one = if self.is_exact() { Real::ONE } else { Real::Float(1.0) };
        let count = match self.is_fourth_root_of_one() {
            true => exponent.unsigned_abs() & UBig::from(3_u8),
            false => exponent.unsigned_abs(),
        };
        // Past this count, only the powers of zero fit in memory.
        let small = usize::try_from(&count).unwrap_or(usize::MAX);
        let power = match self {
            _ if count.is_zero() => one.clone().into(),
            Number::Real(Real::Float(base)) => {
                let size = libm::pow(base.abs(), exponent.to_f64().value());
                return Ok(if count.bit(0) { size.copysign(base) } else { size }.into());
            }
            Number::Real(Real::Integer(base)) => base.pow(small).into(),
            Number::Real(Real::Ratio(Ratio { numerator, denominator })) => {
                Real::Ratio(Ratio { numerator: numerator.pow(small), denominator: denominator.pow(small) })
                    .into()
            }
            Number::Complex(..) => (0..count.bit_len() - 1).rev().fold(self.clone(), |power, bit| {
                let square = power.clone() * power;
                if count.bit(bit) { square * self.clone() } else { square }
            }),
        };
        if exponent.sign() == Sign::Negative { Number::from(one).divide(power) } else { Ok(power) }
    }
}

/// An inexact power of a real base with a real exponent.
fn real_power(base: &Real, exponent: &Real) -> Number {
    let float = exponent.to_f64();
    let size = base.power_of_size(float);
    if !exponent.is_exact() && libm::trunc(float) == float {
        let is_odd = libm::fmod(float, 2.0).abs() == 1.0;
        return if is_odd && base.has_minus_sign() { -size } else { size }.into();
    }
    if base.compare(&Real::ZERO) != Some(Ordering::Less) || float.is_nan() {
        return size.into();
    }
    match libm::fmod(float, 2.0) {
        0.5 | -1.5 => Complex::new(0.0, size),
        -0.5 | 1.5 => Complex::new(0.0, -size),
        half_turns => Complex::polar(size, PI * half_turns),
    }
    .into()
}
