//! Many small code images in one string of bytes, searched where it lies.
//!
//! ```text
//! count | offset 0 … offset 2·count | name 0, image 0 | name 1, image 1 | …
//! ```
//!
//! Numbers are big-endian `u32`s, and names are sorted. Piece `i` lies between offsets `i` and `i + 1`.

/// Bytes that are too short read as an archive that lacks the entries in question.
#[derive(Clone, Copy)]
pub struct Archive<'a>(pub &'a [u8]);

impl<'a> Archive<'a> {
    /// The image that is kept under a name.
    pub fn find(self, name: &str) -> Option<&'a [u8]> {
        let mut entries = 0..self.number(0)?;
        while !entries.is_empty() {
            let middle = entries.start.midpoint(entries.end);
            match self.piece(2 * middle)?.cmp(name.as_bytes()) {
                core::cmp::Ordering::Less => entries.start = middle + 1,
                core::cmp::Ordering::Greater => entries.end = middle,
                core::cmp::Ordering::Equal => return self.piece(2 * middle + 1),
            }
        }
        None
    }

    pub fn names(self) -> impl Iterator<Item = &'a str> {
        (0..self.number(0).unwrap_or(0)).map_while(move |entry| str::from_utf8(self.piece(2 * entry)?).ok())
    }

    fn piece(self, index: usize) -> Option<&'a [u8]> {
        self.0.get(self.number(1 + index)?..self.number(2 + index)?)
    }

    fn number(self, index: usize) -> Option<usize> {
        let (numbers, _) = self.0.as_chunks();
        numbers.get(index).map(|&bytes| u32::from_be_bytes(bytes) as usize)
    }
}

/// The bytes of an archive of these images.
#[cfg(test)]
pub fn write(images: &alloc::collections::BTreeMap<&str, alloc::vec::Vec<u8>>) -> alloc::vec::Vec<u8> {
    let pieces = || images.iter().flat_map(|(name, image)| [name.as_bytes(), image]);
    let mut offset = size_of::<u32>() * (2 + 2 * images.len());
    let mut numbers = alloc::vec![images.len(), offset];
    for piece in pieces() {
        offset += piece.len();
        numbers.push(offset);
    }
    let index = numbers.into_iter().flat_map(|number| (number as u32).to_be_bytes());
    index.chain(pieces().flatten().copied()).collect()
}
