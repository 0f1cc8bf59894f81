//! Ports.

use alloc::string::String;

use super::{Host, Machine, Stop};

#[derive(Clone, Default)]
pub struct Ports {
    console: String,
}

impl Ports {
    /// What the ports cost outside the buffer.
    pub fn bytes(&self) -> usize {
        self.console.len()
    }

    pub fn sweep(&mut self, _host: &mut dyn Host, _is_marked: impl Fn(u32) -> bool) {}
}

impl Machine {
    /// For `PRINT`.
    pub fn write_console(&mut self, text: &str) -> Result<(), Stop> {
        self.ports.console.push_str(text);
        Ok(())
    }

    /// For `READ`: a line without its end, or nothing at the end of the input.
    pub fn read_console_line(&mut self) -> Result<Option<String>, Stop> {
        Ok(None)
    }
}
