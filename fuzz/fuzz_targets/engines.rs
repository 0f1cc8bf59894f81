//! Runs any image that loads on both engines. Bytes with no header choose the lines of a program instead.

#![no_main]

use halt_fuzz::{check_engines_agree, generate, options};
use halt_vm::{Program, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let program = if bytes.starts_with(b"HALT") {
        let Ok(program) = Program::from_bytes(bytes) else { return };
        program
    } else {
        let text = generate::assembly(bytes);
        let assembled = Source::assembly("fuzz.s", &text).to_program(&mut (), &options());
        assembled.unwrap_or_else(|error| panic!("{error}\nin:\n{text}"))
    };
    let gc_stress = bytes.last().is_some_and(|byte| byte % 16 == 15);
    check_engines_agree(&program, b"1\n2.5\nx\n", gc_stress);
});
