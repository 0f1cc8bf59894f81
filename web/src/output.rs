//! What a program has printed, in bounded memory.

use std::collections::VecDeque;

use serde::Serialize;

/// Beyond this, a run's oldest output is dropped, and a debugged run's newest.
const MOST_BYTES: usize = 4 << 20;
/// About as much as the page shows.
const STRETCH_BYTES: usize = 64 << 10;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "camelCase")]
pub enum Stream {
    Output,
    Error,
}

#[derive(Serialize)]
pub struct Printed {
    stream: Stream,
    text: String,
}

#[derive(Default)]
pub struct Output {
    stretches: VecDeque<(Stream, Vec<u8>)>,
    bytes: usize,
    keeps_the_start: bool,
}

impl Output {
    /// For the debugger, which goes back to earlier output.
    pub fn keeping_the_start() -> Output {
        Output { keeps_the_start: true, ..Output::default() }
    }

    pub fn add(&mut self, stream: Stream, bytes: &[u8]) {
        let bytes = match self.keeps_the_start {
            true if self.bytes == MOST_BYTES => return,
            true => &bytes[..bytes.len().min(MOST_BYTES - self.bytes)],
            false => &bytes[bytes.len().saturating_sub(MOST_BYTES)..],
        };
        match self.stretches.back_mut() {
            Some((last, stretch)) if *last == stream && stretch.len() + bytes.len() <= STRETCH_BYTES => {
                stretch.extend(bytes)
            }
            _ => self.stretches.push_back((stream, bytes.into())),
        }
        self.bytes += bytes.len();
        while self.bytes > MOST_BYTES {
            self.bytes -= self.stretches.pop_front().map_or(0, |(_, stretch)| stretch.len());
        }
    }

    pub fn is_worth_fetching(&self) -> bool {
        self.bytes >= STRETCH_BYTES
    }

    pub fn take(&mut self) -> Vec<Printed> {
        self.bytes = 0;
        self.stretches.drain(..).map(|(stream, bytes)| Printed::new(stream, &bytes)).collect()
    }

    /// The end of what had been printed when the two streams had so many bytes.
    pub fn before(&self, (output_bytes, error_bytes): (u64, u64)) -> Vec<Printed> {
        let end = output_bytes + error_bytes;
        if end > MOST_BYTES as u64 {
            let note = format!("The debugger keeps only the first {} MiB of output.", MOST_BYTES >> 20);
            return vec![Printed::new(Stream::Error, note.as_bytes())];
        }
        let (start, end) = ((end as usize).saturating_sub(STRETCH_BYTES), end as usize);
        let (mut printed, mut offset) = (Vec::new(), 0);
        for (stream, bytes) in &self.stretches {
            let within = |position: usize| position.saturating_sub(offset).min(bytes.len());
            let piece = &bytes[within(start)..within(end)];
            printed.extend((!piece.is_empty()).then(|| Printed::new(*stream, piece)));
            offset += bytes.len();
        }
        printed
    }
}

impl Printed {
    fn new(stream: Stream, bytes: &[u8]) -> Printed {
        Printed { stream, text: String::from_utf8_lossy(bytes).into() }
    }
}
