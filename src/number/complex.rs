//! The elementary functions of inexact complex numbers.
//!
//! On a branch cut, the sign of a zero part says from which side the cut is approached.

use core::f64::consts::FRAC_PI_2;

use libm::{asinh, atan2, cosh, hypot, sincos, sinh};

use super::{Number, Real, exponential};

#[derive(Clone, Copy)]
pub struct Complex {
    pub re: f64,
    pub im: f64,
}

impl From<&Number> for Complex {
    fn from(number: &Number) -> Complex {
        match number {
            Number::Real(real) => Complex::new(real.to_f64(), 0.0),
            Number::Complex(real, imaginary) => Complex::new(real.to_f64(), imaginary.to_f64()),
        }
    }
}

impl From<Complex> for Number {
    fn from(z: Complex) -> Number {
        Number::Complex(Real::Float(z.re), Real::Float(z.im))
    }
}

impl Complex {
    pub fn new(re: f64, im: f64) -> Complex {
        Complex { re, im }
    }

    pub fn polar(magnitude: f64, angle: f64) -> Complex {
        let (sin, cos) = sincos(angle);
        // An infinite magnitude along the real axis has no imaginary part, not a NaN.
        Complex::new(magnitude * cos, if sin == 0.0 { sin * magnitude.signum() } else { magnitude * sin })
    }

    /// Smith's method, which squares nothing and so does not overflow early.
    pub fn divide(self, divisor: Complex) -> Complex {
        let (Complex { re: a, im: b }, Complex { re: c, im: d }) = (self, divisor);
        if d == 0.0 {
            Complex::new(a / c, b / c)
        } else if c.abs() >= d.abs() {
            let (ratio, scale) = (d / c, c + d * (d / c));
            Complex::new((a + b * ratio) / scale, (b - a * ratio) / scale)
        } else {
            let (ratio, scale) = (c / d, d + c * (c / d));
            Complex::new((a * ratio + b) / scale, (b * ratio - a) / scale)
        }
    }

    pub fn sqrt(self) -> Complex {
        let Complex { re, im } = self;
        if im.is_infinite() {
            return Complex::new(f64::INFINITY, im);
        }
        if re == 0.0 && im == 0.0 {
            return Complex::new(0.0, im);
        }
        // Scale away from both ends of the range, where the sum would overflow or lose digits.
        let scale = if re.abs().max(im.abs()) > 1.0 { 0.5 } else { f64::from(1 << 30) };
        let (x, y) = (re * scale * scale, im * scale * scale);
        let larger = libm::sqrt((x.abs() + hypot(x, y)) / 2.0) / scale;
        let smaller = im.abs() / (2.0 * larger);
        match re >= 0.0 {
            true => Complex::new(larger, smaller.copysign(im)),
            false => Complex::new(smaller, larger.copysign(im)),
        }
    }

    pub fn exp(self) -> Complex {
        Complex::polar(exponential::exp(self.re), self.im)
    }

    pub fn sin(self) -> Complex {
        let (sin, cos) = sincos(self.re);
        Complex::new(sin * cosh(self.im), cos * sinh(self.im))
    }

    pub fn cos(self) -> Complex {
        let (sin, cos) = sincos(self.re);
        Complex::new(cos * cosh(self.im), -sin * sinh(self.im))
    }

    pub fn tan(self) -> Complex {
        let ((sin, cos), sinh) = (sincos(self.re), sinh(self.im));
        let scale = cos * cos + sinh * sinh;
        if scale.is_infinite() {
            return Complex::new(0.0_f64.copysign(sin * cos), self.im.signum());
        }
        Complex::new(sin * cos / scale, sinh * cosh(self.im) / scale)
    }

    /// The roots of 1 - z and 1 + z, from which Kahan's formulas get the inverse sine and cosine.
    fn roots_beside_one(self) -> (Complex, Complex) {
        (Complex::new(1.0 - self.re, -self.im).sqrt(), Complex::new(1.0 + self.re, self.im).sqrt())
    }

    pub fn asin(self) -> Complex {
        let (a, b) = self.roots_beside_one();
        Complex::new(atan2(self.re, a.re * b.re - a.im * b.im), asinh(a.re * b.im - a.im * b.re))
    }

    pub fn acos(self) -> Complex {
        let (a, b) = self.roots_beside_one();
        Complex::new(2.0 * atan2(a.re, b.re), asinh(b.re * a.im - b.im * a.re))
    }

    pub fn atan(self) -> Complex {
        let (x, y) = (self.re, self.im.abs());
        let distance = x * x + (1.0 - y) * (1.0 - y);
        if distance.is_infinite() {
            return Complex::new(FRAC_PI_2.copysign(x), 0.0_f64.copysign(self.im));
        }
        let im = libm::log1p(4.0 * y / distance) / 4.0;
        Complex::new(atan2(2.0 * x, (1.0 - y) * (1.0 + y) - x * x) / 2.0, im.copysign(self.im))
    }
}
