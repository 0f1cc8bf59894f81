//! The text of the objects that hold no others.

use core::fmt::{self, Write};

use super::Style;
use crate::datum::spelling::{
    CHAR_NAMES, ESCAPES, STANDARD_CHAR_NAMES, is_delimiter, is_space, plain_mark, starts_like_number,
};
use crate::number::Number;

/// Writes in decimal, several times as fast as `write!` does.
pub fn write_integer(integer: i32, out: &mut impl Write) -> fmt::Result {
    if integer < 0 {
        out.write_char('-')?;
    }
    let mut digits = [0; 10];
    let mut count = 0;
    let mut rest = integer.unsigned_abs();
    while rest > 0 || count == 0 {
        digits[count] = b'0' + (rest % 10) as u8;
        rest /= 10;
        count += 1;
    }
    digits[..count].iter().rev().try_for_each(|&digit| out.write_char(digit.into()))
}

pub fn write_char(c: char, style: Style, out: &mut impl Write) -> fmt::Result {
    if style == Style::Display {
        return out.write_char(c);
    }
    out.write_str("#\\")?;
    match CHAR_NAMES[..STANDARD_CHAR_NAMES].iter().find(|&&(_, named)| named == c) {
        Some((name, _)) => out.write_str(name),
        None if is_invisible(c) => write!(out, "x{:x}", c as u32),
        None => out.write_char(c),
    }
}

pub fn write_string(mut text: impl Iterator<Item = char>, style: Style, out: &mut impl Write) -> fmt::Result {
    match style {
        Style::Display => text.try_for_each(|c| out.write_char(c)),
        _ => write_quoted(text, '"', out),
    }
}

pub fn write_symbol(name: &str, style: Style, out: &mut impl Write) -> fmt::Result {
    if style != Style::Display && needs_bars(name) {
        write_quoted(name.chars(), '|', out)
    } else {
        out.write_str(name)
    }
}

pub fn write_bytevector(bytes: &[u8], out: &mut impl Write) -> fmt::Result {
    out.write_str("#u8(")?;
    for (index, &byte) in bytes.iter().enumerate() {
        if index > 0 {
            out.write_char(' ')?;
        }
        write_integer(byte.into(), out)?;
    }
    out.write_char(')')
}

fn write_quoted(text: impl Iterator<Item = char>, quote: char, out: &mut impl Write) -> fmt::Result {
    out.write_char(quote)?;
    for c in text {
        if c == quote || c == '\\' {
            out.write_char('\\')?;
            out.write_char(c)?;
        } else if !is_invisible(c) {
            out.write_char(c)?;
        } else if let Some((letter, _)) = ESCAPES.iter().find(|&&(_, meant)| meant == c) {
            write!(out, "\\{letter}")?;
        } else {
            write!(out, "\\x{:x};", c as u32)?;
        }
    }
    out.write_char(quote)
}

/// Whether a person could not tell `c` from a space, or from nothing.
#[inline]
fn is_invisible(c: char) -> bool {
    !matches!(c, ' '..='~') && (c.is_control() || is_space(c))
}

/// Whether the bare name could be read as something else, by this reader or by a stricter one.
fn needs_bars(name: &str) -> bool {
    let is_special = |c: char| {
        !c.is_ascii_alphanumeric()
            && (matches!(c, '\\' | '\'' | '`' | ',')
                || is_delimiter(c)
                || c.is_control()
                || plain_mark(c).is_some())
    };
    matches!(name, "" | ".") || name.starts_with('#') || name.contains(is_special) || looks_like_number(name)
}

fn looks_like_number(name: &str) -> bool {
    let starts_like = |word: &str| name.get(1..6).is_some_and(|start| start.eq_ignore_ascii_case(word));
    starts_like_number(name)
        && (starts_like("inf.0") || starts_like("nan.0") || !matches!(Number::parse(name, 10), Ok(None)))
}
