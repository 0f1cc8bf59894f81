//! What the editor completes and explains, from the machine's own instruction table.

use halt_vm::{Field, Opcode, Role, Type};
use serde::Serialize;

#[derive(Serialize)]
pub struct Vocabulary {
    instructions: Vec<Spelling>,
    types: Vec<&'static str>,
}

/// One way to write an instruction.
#[derive(Serialize)]
struct Spelling {
    mnemonic: String,
    operands: String,
    effect: &'static str,
}

pub fn vocabulary() -> Vocabulary {
    let mut instructions = Vec::new();
    for &opcode in Opcode::ALL {
        let prefixes: &[&str] = if opcode.has_forms() { &["R.", "S."] } else { &[""] };
        instructions.extend(prefixes.iter().map(|&prefix| {
            let written = opcode.fields().iter().filter_map(|field| operand(field, prefix == "S."));
            Spelling {
                mnemonic: format!("{prefix}{}", opcode.mnemonic()),
                operands: written.collect::<Vec<_>>().join(" "),
                effect: opcode.effect(),
            }
        }));
    }
    Vocabulary { instructions, types: Type::ALL.iter().map(|of| of.name()).collect() }
}

fn operand(field: &Field, on_the_stack: bool) -> Option<&'static str> {
    match field.role {
        Role::Dest | Role::Source if on_the_stack => None,
        Role::Sources if on_the_stack => Some("count"),
        _ => Some(field.name),
    }
}
