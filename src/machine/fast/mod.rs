//! The fast engine.

use super::{Machine, Stop, Traps};

#[derive(Clone, Default)]
pub struct Decoded;

impl Decoded {
    pub fn forget(&mut self, _unit: u32) {}
}

impl Machine {
    pub(super) fn decode(&mut self, _unit: u32) {}

    pub(super) fn run_fast(&mut self, _step_limit: u64, traps: &mut dyn Traps) -> Result<(), Stop> {
        self.step(traps)
    }
}
