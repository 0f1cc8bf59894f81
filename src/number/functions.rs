//! The exponential, the logarithm and the trigonometric functions, with the branch cuts of R7RS.

use core::f64::consts::{FRAC_PI_2, LN_2, PI};

use super::arithmetic::norm;
use super::complex::Complex;
use super::{Number, Real, Undefined, bit_length, exponential, float};

impl Real {
    /// A float and a power of two whose product is this number, which may lie beyond the floats.
    pub(super) fn to_scaled(&self) -> (f64, i64) {
        let float = self.to_f64();
        if float.is_normal() || !self.is_exact() || self.is_exact_zero() {
            return (float, 0);
        }
        let ratio = self.clone().into_ratio().expect("an exact number");
        let scale = bit_length(&ratio.numerator) as i64 - bit_length(&ratio.denominator) as i64;
        let (up, down) = ((-scale).max(0) as usize, scale.max(0) as usize);
        (float::nearest(&(ratio.numerator << up), &(ratio.denominator << down)), scale)
    }

    /// The logarithm of the absolute value.
    fn log_of_size(&self) -> f64 {
        let (float, scale) = self.to_scaled();
        exponential::log(float.abs()) + scale as f64 * LN_2
    }

    /// The angle of the point whose x is given and whose y is this number.
    pub fn atan2(&self, x: &Real) -> Result<Real, Undefined> {
        if self.is_exact_zero() && x.is_exact_zero() {
            Err(Undefined::Singular)
        } else if self.is_exact_zero() && x.is_exact() && !x.has_minus_sign() {
            Ok(Real::ZERO)
        } else {
            Ok(Real::Float(angle_of(x, self)))
        }
    }
}

fn angle_of(x: &Real, y: &Real) -> f64 {
    let ((x, x_scale), (y, y_scale)) = (x.to_scaled(), y.to_scaled());
    if x == 0.0 || y == 0.0 || !x.is_finite() || !y.is_finite() {
        return libm::atan2(y, x);
    }
    libm::atan2(libm::scalbn(y, (y_scale - x_scale).clamp(-9999, 9999) as i32), x)
}

impl Number {
    pub fn magnitude(&self) -> Real {
        match self {
            Number::Real(real) => real.clone().abs(),
            Number::Complex(Real::Float(x), Real::Float(y)) => Real::Float(libm::hypot(*x, *y)),
            Number::Complex(x, y) => norm(x, y).sqrt(),
        }
    }

    pub fn angle(&self) -> Real {
        match self {
            Number::Real(real) if real.has_minus_sign() => Real::Float(PI),
            Number::Real(Real::Float(float)) => Real::Float(libm::atan2(0.0, *float)),
            Number::Real(_) => Real::ZERO,
            Number::Complex(x, y) => Real::Float(angle_of(x, y)),
        }
    }

    pub fn exp(&self) -> Number {
        self.elementary((Real::ZERO, Real::ONE), exponential::exp, Complex::exp)
    }

    pub fn log(&self) -> Number {
        match self {
            Number::Real(Real::Integer(one)) if one.is_one() => Real::ZERO.into(),
            Number::Real(real) if !real.has_minus_sign() => real.log_of_size().into(),
            _ => Complex::new(self.magnitude_log(), self.angle().to_f64()).into(),
        }
    }

    fn magnitude_log(&self) -> f64 {
        match self {
            Number::Complex(x, y) if x.is_exact() => norm(x, y).log_of_size() / 2.0,
            _ => self.magnitude().log_of_size(),
        }
    }

    pub fn log_in_base(&self, base: &Number) -> Result<Number, Undefined> {
        // The usual bases have functions of their own, which are right at every power of the base.
        if let (Number::Real(real), Number::Real(base)) = (self, base)
            && let (float, 0) = real.to_scaled()
            && !real.has_minus_sign()
            && *real != Real::ONE
        {
            match base.to_f64() {
                2.0 => return Ok(libm::log2(float).into()),
                10.0 => return Ok(libm::log10(float).into()),
                _ => {}
            }
        }
        self.log().divide(base.log())
    }

    pub fn sin(&self) -> Number {
        self.elementary((Real::ZERO, Real::ZERO), libm::sin, Complex::sin)
    }

    pub fn cos(&self) -> Number {
        self.elementary((Real::ZERO, Real::ONE), libm::cos, Complex::cos)
    }

    pub fn tan(&self) -> Number {
        self.elementary((Real::ZERO, Real::ZERO), libm::tan, Complex::tan)
    }

    pub fn asin(&self) -> Number {
        match self.beyond_one() {
            Some((sign, depth)) => Complex::new(sign * FRAC_PI_2, -sign * depth).into(),
            None => self.elementary((Real::ZERO, Real::ZERO), libm::asin, Complex::asin),
        }
    }

    pub fn acos(&self) -> Number {
        match self.beyond_one() {
            Some((sign, depth)) => Complex::new(FRAC_PI_2 - sign * FRAC_PI_2, sign * depth).into(),
            None => self.elementary((Real::ONE, Real::ZERO), libm::acos, Complex::acos),
        }
    }

    /// For a real number on the cuts of `asin` and `acos`, its sign and the size of their imaginary part.
    fn beyond_one(&self) -> Option<(f64, f64)> {
        let Number::Real(real) = self else { return None };
        let float = real.to_f64();
        (float.abs() > 1.0).then(|| (float.signum(), libm::acosh(float.abs())))
    }

    pub fn atan(&self) -> Result<Number, Undefined> {
        match self {
            Number::Complex(x, y) if x.is_exact_zero() && y.clone().abs() == Real::ONE => {
                Err(Undefined::Singular)
            }
            // An exact zero has no sign: the upper cut belongs to the right side, the lower to the left.
            Number::Complex(x, y) if x.is_exact_zero() && y.to_f64() < -1.0 => {
                Ok(Complex::new(-0.0, y.to_f64()).atan().into())
            }
            _ => Ok(self.elementary((Real::ZERO, Real::ZERO), libm::atan, Complex::atan)),
        }
    }

    /// Applies a function that has an exact value at one point only.
    fn elementary(
        &self,
        (point, value): (Real, Real),
        on_real: fn(f64) -> f64,
        on_complex: fn(Complex) -> Complex,
    ) -> Number {
        match self {
            Number::Real(real) if *real == point => value.into(),
            Number::Real(real) => on_real(real.to_f64()).into(),
            Number::Complex(..) => on_complex(self.into()).into(),
        }
    }
}
