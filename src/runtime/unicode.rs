//! What Scheme needs of Unicode beyond `core`: simple case mappings, folding, digits and UTF-8 from code points.
//!
//! `core` has the full case mappings, which may give several characters. The simple mappings and
//! both foldings follow from them, with the few exceptions that are named here.

use core::cmp::Ordering;

use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

use crate::machine::{Memory, Value};

const DOTTED_CAPITAL_I: char = '\u{130}';
const DOTLESS_SMALL_I: char = '\u{131}';

/// Cherokee had only capitals when its folding was fixed, so it folds to them.
fn is_cherokee(c: char) -> bool {
    matches!(c, '\u{13a0}'..='\u{13fd}' | '\u{ab70}'..='\u{abbf}')
}

fn only(mut mapping: impl ExactSizeIterator<Item = char>) -> Option<char> {
    if mapping.len() == 1 { mapping.next() } else { None }
}

#[inline]
pub fn upcase(c: char) -> char {
    let shifted = |distance| char::from_u32(u32::from(c) + distance);
    match c {
        _ if c.is_ascii() => Some(c.to_ascii_uppercase()),
        // Greek vowels with an iota below. Their full mappings spell the iota out.
        '\u{1f80}'..='\u{1f87}' | '\u{1f90}'..='\u{1f97}' | '\u{1fa0}'..='\u{1fa7}' => shifted(8),
        '\u{1fb3}' | '\u{1fc3}' | '\u{1ff3}' => shifted(9),
        _ => only(c.to_uppercase()),
    }
    .unwrap_or(c)
}

#[inline]
pub fn downcase(c: char) -> char {
    match c {
        _ if c.is_ascii() => c.to_ascii_lowercase(),
        DOTTED_CAPITAL_I => 'i',
        _ => only(c.to_lowercase()).unwrap_or(c),
    }
}

/// Simple case folding.
#[inline]
pub fn fold(c: char) -> char {
    match c {
        _ if c.is_ascii() => c.to_ascii_lowercase(),
        DOTTED_CAPITAL_I | DOTLESS_SMALL_I => c,
        // Each has the full folding of the other character, and no capital to lead there.
        '\u{1fd3}' => '\u{390}',
        '\u{1fe3}' => '\u{3b0}',
        '\u{fb05}' => '\u{fb06}',
        _ if is_cherokee(c) => upcase(c),
        _ => downcase(upcase(c)),
    }
}

/// Full case folding.
pub fn fold_fully(c: char) -> impl Iterator<Item = char> {
    let is_simple = c.is_ascii() || c == DOTLESS_SMALL_I;
    let full = (!is_simple).then(|| c.to_lowercase().flat_map(char::to_uppercase));
    is_simple.then_some(c).into_iter().chain(full.into_iter().flatten()).map(fold)
}

/// Orders two strings as their full foldings.
pub fn compare_folded(memory: &Memory, a: Value, b: Value) -> Ordering {
    let alike = |&(&x, &y): &(&u32, &u32)| (x | y) < 0x80 && (x as u8).eq_ignore_ascii_case(&(y as u8));
    let skipped = memory.codes(a).iter().zip(memory.codes(b)).take_while(alike).count();
    let rest = |string| memory.codes(string)[skipped..].iter().copied().map(scalar).flat_map(fold_fully);
    rest(a).cmp(rest(b))
}

/// The value of a decimal digit of any script.
#[inline]
pub fn digit_value(c: char) -> Option<usize> {
    if c.is_ascii() {
        return c.to_digit(10).map(|digit| digit as usize);
    }
    // Unicode promises that digits come in runs from 0 to 9. One run may follow another.
    let is_digit = |c: &char| c.general_category() == GeneralCategory::DecimalNumber;
    Some(('\0'..=c).rev().take_while(is_digit).count().checked_sub(1)? % 10)
}

/// The character for a code point out of a string.
#[inline]
pub fn scalar(code: u32) -> char {
    char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)
}

#[inline]
pub fn is_ascii(codes: &[u32]) -> bool {
    codes.iter().fold(0, |all, code| all | code) < 0x80
}

#[inline]
pub fn utf8_length(codes: &[u32]) -> usize {
    if is_ascii(codes) { codes.len() } else { codes.iter().map(|&code| scalar(code).len_utf8()).sum() }
}

/// Fills `bytes`, which must be as long as [`utf8_length`] says.
#[inline]
pub fn encode_utf8(codes: &[u32], bytes: &mut [u8]) {
    if bytes.len() == codes.len() {
        bytes.iter_mut().zip(codes).for_each(|(byte, &code)| *byte = code as u8);
    } else {
        codes.iter().fold(0, |at, &code| at + scalar(code).encode_utf8(&mut bytes[at..]).len());
    }
}

#[cfg(test)]
mod tests {
    use alloc::string::String;

    use super::*;

    #[test]
    fn the_digits_are_those_of_the_unicode_version_of_core() {
        let (major, minor, _) = char::UNICODE_VERSION;
        let (digits_major, digits_minor, _) = unicode_properties::UNICODE_VERSION;
        assert!((digits_major, digits_minor) >= (major.into(), minor.into()), "update unicode-properties");
    }

    #[test]
    fn folding_twice_changes_nothing_more() {
        for c in ('\0'..'\u{1f000}').filter(|c| c.is_alphabetic()) {
            assert_eq!(fold(fold(c)), fold(c), "{c:?}");
            let folded: String = fold_fully(c).collect();
            assert!(folded.chars().flat_map(fold_fully).eq(folded.chars()), "{c:?}");
            assert!(fold_fully(fold(c)).eq(folded.chars()), "{c:?}");
        }
    }
}
