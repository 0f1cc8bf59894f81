//! Reads any bytes as a `.halt` file. What loads must survive being written, listed and assembled.

#![no_main]

use halt_fuzz::{check_round_trips, translate};
use halt_vm::Source;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some(program) = translate(Source::bytes("fuzz.halt", bytes)) {
        check_round_trips(&program);
    }
});
