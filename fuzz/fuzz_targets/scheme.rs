//! Reads, expands and compiles any text as Scheme, and runs it on both engines. Bytes that start with
//! a zero choose the forms of a program instead.

#![no_main]

use std::sync::LazyLock;

use halt_fuzz::{check_engines_agree, check_optimiser, generate, translate};
use halt_vm::{Program, Source, decode_source};

const INPUT: &[u8] = b"1 (2)\n";

static EVALUATOR: LazyLock<Program> = LazyLock::new(|| {
    let text = "(do ((form (read) (read))) ((eof-object? form)) (eval form (interaction-environment)))";
    translate(Source::scheme("evaluator.scm", text)).expect("it compiles")
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = match bytes {
        [0, choices @ ..] => generate::scheme(choices),
        _ => decode_source(bytes),
    };
    // A macro that never ends is stopped far sooner under `eval`, where the memory limit bounds the work.
    if text.contains("syntax-rules") {
        check_engines_agree(&EVALUATOR, text.as_bytes(), false);
    } else if let Some(program) = translate(Source::scheme("fuzz.scm", &text)) {
        check_engines_agree(&program, INPUT, false);
        check_optimiser(&text, &program, INPUT);
    }
});
