//! Assembles any text, in any encoding. What assembles must survive being written, listed and assembled.

#![no_main]

use halt_fuzz::{check_round_trips, translate};
use halt_vm::{Source, decode_source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some(program) = translate(Source::assembly("fuzz.s", &decode_source(bytes))) {
        check_round_trips(&program);
    }
});
