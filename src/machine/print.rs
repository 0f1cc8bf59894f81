//! Prints values.

use alloc::{format, string::String};

use super::{Machine, Stop, Value};

impl Machine {
    /// A value as `write` gives it, cut short for a message.
    pub fn show(&self, value: Value) -> String {
        format!("{value:?}")
    }

    /// For `PRINT`: as `display`, on the console.
    pub fn display_on_console(&mut self, value: Value) -> Result<(), Stop> {
        self.write_console(&self.show(value))
    }
}
