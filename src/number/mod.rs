//! Scheme's numeric tower, apart from any heap.

use dashu_int::IBig;
use dashu_ratio::RBig;

/// A number with no imaginary part.
#[derive(Clone, Debug, PartialEq)]
pub enum Real {
    Integer(IBig),
    /// Its denominator is above 1.
    Ratio(RBig),
    Float(f64),
}

/// Any Scheme number.
#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Real(Real),
    /// The real and the imaginary part. The imaginary part is never an exact zero.
    Complex(Real, Real),
}
