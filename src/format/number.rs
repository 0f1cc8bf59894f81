//! The numbers in an expression.
//!
//! The reader takes any spelling of a number, such as 2/4; the writer has one for each.

use dashu_int::IBig;

use super::FormatError;
use super::bytes::{Reader, Result, Width, Writer};
use crate::number::{Number, Ratio, Real};

pub const I32: u8 = b'i';
pub const BIG_INTEGER: u8 = b'n';
pub const RATIO: u8 = b'/';
pub const FLOAT: u8 = b'f';
pub const COMPLEX: u8 = b'z';

/// The machine has one NaN of each width, so files do too.
pub fn f64_bits(float: f64) -> u64 {
    if float.is_nan() { 0x7ff8 << 48 } else { float.to_bits() }
}

pub fn f32_bits(float: f32) -> u32 {
    if float.is_nan() { 0x7fc0 << 16 } else { float.to_bits() }
}

/// Reads a number, from its tag on.
pub fn read(reader: &mut Reader) -> Result<Number> {
    match reader.skip(&[COMPLEX]) {
        true => Ok(Number::rectangular(read_real(reader)?, read_real(reader)?)),
        false => read_real(reader).map(Number::Real),
    }
}

fn read_real(reader: &mut Reader) -> Result<Real> {
    if reader.skip(&[FLOAT]) {
        return Ok(Real::Float(f64::from_be_bytes(reader.array("a float")?)));
    }
    if !reader.skip(&[RATIO]) {
        return read_integer(reader).map(Real::Integer);
    }
    let numerator = read_integer(reader)?;
    let (start, denominator) = (reader.offset(), read_integer(reader)?);
    if denominator.is_zero() {
        return Err(FormatError::new(start, "a ratio has the denominator 0"));
    }
    Ok(Ratio::new(numerator, denominator).into())
}

fn read_integer(reader: &mut Reader) -> Result<IBig> {
    match reader.byte("a part of a number")? {
        I32 => reader.i32("an integer").map(IBig::from),
        BIG_INTEGER => reader.block(Width::U32, "a big integer").map(IBig::from_be_bytes),
        _ => Err(FormatError::new(reader.offset() - 1, "this tag cannot start a part of a number")
            .with_help("a ratio is made of two integers, and a complex number of two real numbers")),
    }
}

pub fn write(writer: &mut Writer, number: &Number) {
    match number {
        Number::Real(real) => write_real(writer, real),
        Number::Complex(real, imaginary) => {
            writer.tag(COMPLEX);
            write_real(writer, real);
            write_real(writer, imaginary);
        }
    }
}

fn write_real(writer: &mut Writer, real: &Real) {
    match real {
        Real::Integer(integer) => write_integer(writer, integer),
        Real::Ratio(ratio) => {
            writer.tag(RATIO);
            write_integer(writer, &ratio.numerator);
            write_integer(writer, &ratio.denominator);
        }
        Real::Float(float) => {
            writer.tag(FLOAT);
            writer.raw(&f64_bits(*float).to_be_bytes());
        }
    }
}

pub fn write_i32(writer: &mut Writer, integer: i32) {
    writer.tag(I32);
    writer.raw(&integer.to_be_bytes());
}

fn write_integer(writer: &mut Writer, integer: &IBig) {
    if let Ok(small) = i32::try_from(integer) {
        return write_i32(writer, small);
    }
    // dashu does not promise the fewest bytes, so drop those that only repeat the sign.
    let bytes = integer.to_be_bytes();
    let padding =
        bytes.windows(2).take_while(|pair| matches!(pair, [0, ..0x80] | [0xff, 0x80..=0xff])).count();
    writer.tag(BIG_INTEGER);
    writer.block(Width::U32, &bytes[padding..]);
}
