//! The tests for the debugger's stops, as operations of a run. One that fails goes back to the last checkpoint.

use core::marker::PhantomData;

use super::actions::Base;
use crate::machine::Tag;
use crate::machine::fast::action::{Action, Flow, action};
use crate::machine::fast::state::State;
use crate::machine::stops::Sieve;

#[inline(always)]
fn unless_watched(state: &State, first: i64, last: i64) -> Option<Flow> {
    (!state.machine().stops.watches(first..=last)).then_some(Flow::Next)
}

action!(
    /// No slot from `$sp + a` to `$sp + b` is watched.
    AvoidNearTop(state) => {
        let sp = state.sp as i64;
        unless_watched(state, sp + i64::from(state.op().a), sp + i64::from(state.op().b))
    }
);

action!(
    /// No slot is watched between `$sp + b` and the SPtr in the cell `a`, which `$sp` is about to become.
    AvoidOnTheWay(state) => {
        let from = state.sp as i64 + i64::from(state.op().b);
        let to = i64::from(state.cell(state.op().a).payload_of(Tag::SPtr)?);
        unless_watched(state, from.min(to) + 1, from.max(to))
    }
);

/// The slot that a pointer names is not watched.
pub struct AvoidSlot<B>(PhantomData<B>);

impl<B: Base> Action for AvoidSlot<B> {
    #[inline(always)]
    fn run(state: &mut State) -> Option<Flow> {
        let address = B::address(state)?.into();
        unless_watched(state, address, address)
    }
}

action!(
    /// The cell `a` holds an I32 from `b` to `c`.
    Sift(state) => Sieve::is_between(state.cell(state.op().a), state.op().b, state.op().c).then_some(Flow::Next)
);
