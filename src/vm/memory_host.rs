//! A host that needs no operating system.

use alloc::{collections::VecDeque, string::String, vec::Vec};

use crate::machine::host::{Host, HostError};

/// A [`Host`] whose standard input is given and whose output is kept. It has no files and no clock.
#[derive(Clone, Debug, Default)]
pub struct MemoryHost {
    input: VecDeque<u8>,
    output: Vec<u8>,
    errors: Vec<u8>,
}

impl MemoryHost {
    /// A host with this as its standard input.
    pub fn new(input: impl AsRef<[u8]>) -> MemoryHost {
        MemoryHost { input: input.as_ref().to_vec().into(), ..MemoryHost::default() }
    }

    /// Adds to the end of the standard input.
    pub fn add_input(&mut self, input: impl AsRef<[u8]>) {
        self.input.extend(input.as_ref());
    }

    /// The standard output since the last call. Bytes that are not UTF-8 become U+FFFD.
    pub fn take_output(&mut self) -> String {
        String::from_utf8_lossy(&core::mem::take(&mut self.output)).into()
    }

    /// The standard error since the last call, likewise.
    pub fn take_errors(&mut self) -> String {
        String::from_utf8_lossy(&core::mem::take(&mut self.errors)).into()
    }
}

impl Host for MemoryHost {
    fn read_input(&mut self, buffer: &mut [u8]) -> Result<usize, HostError> {
        let count = buffer.len().min(self.input.len());
        buffer.iter_mut().zip(self.input.drain(..count)).for_each(|(slot, byte)| *slot = byte);
        Ok(count)
    }

    fn write_output(&mut self, bytes: &[u8]) -> Result<(), HostError> {
        self.output.extend_from_slice(bytes);
        Ok(())
    }

    fn write_error(&mut self, bytes: &[u8]) -> Result<(), HostError> {
        self.errors.extend_from_slice(bytes);
        Ok(())
    }
}
