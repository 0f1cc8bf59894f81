//! The kinds of operands that actions are specialised for.
//!
//! Every operand is encoded in the same way, whatever its action expects, so that [`Any`] can read
//! it too: a cell is its index, the slot `[$sp-k]` is `-k - 1`, and `@` is [`STACK`].

use super::state::State;
use crate::machine::{Arg, Value};

pub const STACK: i32 = i32::MAX;
/// Slots further down than this are left to the reference engine.
const DEEPEST: i32 = -(1 << 24);

/// The encoding of an operand, if the fast engine handles its kind.
pub fn encode(arg: Arg) -> Option<i32> {
    match arg {
        Arg::Register(cell) | Arg::Constant(cell) | Arg::Global(cell) => Some(cell.0 as i32),
        Arg::Slot(crate::isa::Register::Sp, offset @ DEEPEST..=0) => Some(offset - 1),
        Arg::Stack => Some(STACK),
        _ => None,
    }
}

pub trait Source: 'static {
    fn read(state: &mut State, operand: i32) -> Option<Value>;
}

pub trait Dest: 'static {
    /// Makes sure that [`Dest::write`] will succeed.
    fn check(state: &State, operand: i32) -> Option<()>;
    fn write(state: &mut State, operand: i32, value: Value);
}

/// A register or a constant; or a global, if it is written or the action checks its type.
pub struct Cell;
/// A global that may be unbound.
pub struct Global;
/// `[$sp-k]`.
pub struct Slot;
/// `@`.
pub struct Stack;
/// Whichever the encoding says.
pub struct Any;
/// No operand.
pub struct Absent;

macro_rules! source {
    ($kind:ty, |$state:pat_param, $operand:pat_param| $body:expr) => {
        impl Source for $kind {
            #[inline(always)]
            fn read($state: &mut State, $operand: i32) -> Option<Value> {
                $body
            }
        }
    };
}

source!(Absent, |_, _| Some(Value::VOID));
source!(Cell, |state, operand| Some(state.cell(operand)));
source!(Global, |state, operand| Some(state.cell(operand))
    .filter(|value| !value.is(crate::machine::Tag::Unbound)));
source!(Slot, |state, operand| state.slot(operand as isize + 1).map(|slot| state.load(slot)));
source!(Stack, |state, _| {
    let top = state.load(state.slot(0)?);
    state.sp -= 1;
    Some(top)
});
source!(Any, |state, operand| match operand {
    0..STACK => Global::read(state, operand),
    STACK => Stack::read(state, operand),
    _ => Slot::read(state, operand),
});

impl Dest for Cell {
    #[inline(always)]
    fn check(_: &State, _: i32) -> Option<()> {
        Some(())
    }

    #[inline(always)]
    fn write(state: &mut State, operand: i32, value: Value) {
        state.set_cell(operand, value);
    }
}

impl Dest for Stack {
    #[inline(always)]
    fn check(state: &State, _: i32) -> Option<()> {
        state.room_to_push()
    }

    #[inline(always)]
    fn write(state: &mut State, _: i32, value: Value) {
        state.push(value);
    }
}

impl Dest for Any {
    #[inline(always)]
    fn check(state: &State, operand: i32) -> Option<()> {
        match operand {
            0..STACK => Some(()),
            STACK => state.room_to_push(),
            _ => state.slot(operand as isize + 1).map(|_| ()),
        }
    }

    #[inline(always)]
    fn write(state: &mut State, operand: i32, value: Value) {
        match operand {
            0..STACK => state.set_cell(operand, value),
            STACK => state.push(value),
            _ => state.store(state.checked_slot(operand as isize + 1), value),
        }
    }
}
