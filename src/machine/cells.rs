//! The values that live outside the buffer: registers, globals, constants and the host's handles.
//!
//! They lie in one row, so the fast engine reads any of them in the same way.

use alloc::{vec, vec::Vec};
use core::ops::{Index, IndexMut, Range};

use hashbrown::HashMap;

use super::Value;
use crate::datum::Name;
use crate::isa::Register;

/// The index of a cell. Cell `n` below 16 is the register `$n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cell(pub(super) u32);

/// The globals in which the library keeps the dynamic state of a run.
const DYNAMIC_STATE: [&str; 3] = ["%halt:handlers@0", "%halt:winds@0", "%halt:parameters@0"];
/// What one global costs beside its name.
const GLOBAL_OVERHEAD: usize = 64;
/// Past so many globals the growth of their table matters, and each costs twice as much.
const FEW_GLOBALS: usize = 4096;

impl Cell {
    /// The list of exception handlers.
    pub const HANDLERS: Cell = Cell(Register::GENERAL as u32);
    /// The association list of parameters and their values.
    pub const PARAMETERS: Cell = Cell(Register::GENERAL as u32 + 2);
    /// Where the fast engine keeps values for the length of a few instructions.
    pub(super) const SCRATCH: Range<usize> = Register::GENERAL + DYNAMIC_STATE.len()..64;

    /// That of `$0` to `$15`.
    pub fn of_register(number: u8) -> Option<Cell> {
        (usize::from(number) < Register::GENERAL).then_some(Cell(number.into()))
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone)]
pub struct Cells {
    pub(super) values: Vec<Value>,
    /// A constant is no root: it lives as long as its code does.
    is_constant: Vec<bool>,
    free: Vec<Cell>,
    globals: HashMap<Name, Cell>,
    global_bytes: usize,
}

impl Cells {
    pub(super) fn new() -> Cells {
        let mut cells = Cells {
            values: vec![Value::VOID; Register::GENERAL],
            is_constant: vec![false; Register::GENERAL],
            free: Vec::new(),
            globals: HashMap::new(),
            global_bytes: 0,
        };
        for name in DYNAMIC_STATE {
            cells.global(&name.into());
        }
        for _ in Cell::SCRATCH {
            cells.keep(Value::VOID);
        }
        cells.reset();
        cells
    }

    /// Readies the registers and the dynamic state for a new run.
    pub(super) fn reset(&mut self) {
        self.values[..Register::GENERAL].fill(Value::VOID);
        self.values[Register::GENERAL..][..DYNAMIC_STATE.len()].fill(Value::NIL);
    }

    pub fn registers(&self) -> &[Value] {
        &self.values[..Register::GENERAL]
    }

    /// Keeps a value alive, and up to date when it moves, until the cell is released.
    pub fn keep(&mut self, value: Value) -> Cell {
        let cell = self.free.pop().unwrap_or_else(|| {
            self.values.push(Value::VOID);
            self.is_constant.push(false);
            Cell(self.values.len() as u32 - 1)
        });
        self[cell] = value;
        cell
    }

    pub(super) fn keep_constant(&mut self, value: Value) -> Cell {
        let cell = self.keep(value);
        self.is_constant[cell.0 as usize] = true;
        cell
    }

    /// The value of a cell that never changes.
    pub(super) fn constant(&self, cell: Cell) -> Option<Value> {
        self.is_constant[cell.0 as usize].then(|| self[cell])
    }

    pub fn release(&mut self, cell: Cell) {
        self[cell] = Value::VOID;
        self.is_constant[cell.0 as usize] = false;
        self.free.push(cell);
    }

    pub(super) fn roots(&self) -> impl Iterator<Item = Value> {
        self.values.iter().zip(&self.is_constant).filter(|(_, constant)| !**constant).map(|(&value, _)| value)
    }

    /// The cell of a global, which starts unbound.
    pub fn global(&mut self, name: &Name) -> Cell {
        self.find_global(name).unwrap_or_else(|| {
            let cell = self.keep(Value::UNBOUND);
            self.globals.insert(name.clone(), cell);
            self.global_bytes +=
                name.len() + GLOBAL_OVERHEAD * if self.globals.len() > FEW_GLOBALS { 2 } else { 1 };
            cell
        })
    }

    pub fn find_global(&self, name: &str) -> Option<Cell> {
        self.globals.get(name).copied()
    }

    pub fn is_bound(&self, global: Cell) -> bool {
        self[global] != Value::UNBOUND
    }

    pub fn global_value(&self, name: &str) -> Option<Value> {
        self.find_global(name).map(|cell| self[cell]).filter(|&value| value != Value::UNBOUND)
    }

    pub(super) fn global_name(&self, cell: Cell) -> Option<&Name> {
        self.globals.iter().find(|&(_, &candidate)| candidate == cell).map(|(name, _)| name)
    }

    /// The names of the globals that have a value, in no particular order.
    pub fn bound_names(&self) -> impl Iterator<Item = &Name> {
        self.globals.iter().filter(|&(_, &cell)| self[cell] != Value::UNBOUND).map(|(name, _)| name)
    }

    /// Notes that what a front end keeps about the globals, such as macros, has changed its size.
    pub fn charge_front_end(&mut self, before: usize, after: usize) {
        self.global_bytes = (self.global_bytes + after).saturating_sub(before);
    }

    pub(super) fn bytes(&self) -> usize {
        self.global_bytes
    }
}

impl Index<Cell> for Cells {
    type Output = Value;

    #[inline]
    fn index(&self, cell: Cell) -> &Value {
        &self.values[cell.0 as usize]
    }
}

impl IndexMut<Cell> for Cells {
    #[inline]
    fn index_mut(&mut self, cell: Cell) -> &mut Value {
        &mut self.values[cell.0 as usize]
    }
}
