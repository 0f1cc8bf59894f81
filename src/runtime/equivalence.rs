//! The equivalence predicates and booleans (R7RS 6.1 and 6.3).

use super::arguments::chain;
use crate::machine::{Native, Tag, Value};

pub const NATIVES: &[Native] = &[
    Native::new("eq?", 2, 2, |_, a| Ok(Value::bool(a[0] == a[1]))),
    Native::new("eqv?", 2, 2, |m, a| Ok(Value::bool(m.memory.eqv(a[0], a[1])))),
    Native::new("equal?", 2, 2, |m, a| m.memory.equal(a[0], a[1]).map(Value::bool)),
    Native::new("not", 1, 1, |_, a| Ok(Value::bool(!a[0].is_true()))),
    Native::new("boolean?", 1, 1, |_, a| Ok(Value::bool(a[0].is(Tag::Bool)))),
    Native::new("boolean=?", 1, Native::MANY, |_, a| chain(Tag::Bool, a, |x, y| x == y)),
];
