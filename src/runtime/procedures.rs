//! The control features (R7RS 6.10) that call no procedure.

use crate::machine::{Native, Value};

pub const NATIVES: &[Native] = &[
    Native::new("procedure?", 1, 1, |_, a| Ok(Value::bool(a[0].is_procedure()))),
    Native::new("values", 0, Native::MANY, |m, a| m.memory.values(a)),
];
