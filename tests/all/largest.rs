//! Both sides of the limits that are too far out for a debug build to reach quickly.
//!
//! They are ignored by default. `.ci/optimised` runs them, with the optimised command as `HALT_BINARY`.

use std::fs::File;

use halt_vm::{Error, Options, Program, Source};

use crate::scratch::{Ran, Scratch};

fn exec(text: &str) -> Ran {
    Scratch::with(&[("a.scm", text)]).run(&["exec", "a.scm"])
}

#[track_caller]
fn assert_accepted(ran: Ran) {
    assert_eq!((ran.code, &*ran.stderr), (0, ""));
}

#[track_caller]
fn assert_refused(ran: Ran, limit: &str) {
    assert!(ran.code != 0 && (ran.stderr.contains(limit) || ran.stdout.contains(limit)), "{ran:?}");
}

#[test]
#[ignore = "heavy"]
fn the_size_of_a_source_file() {
    let scratch = Scratch::with(&[("big.scm", "0 ;"), ("includes.scm", "(include \"big.scm\")")]);
    for program in ["big.scm", "includes.scm"] {
        let run = |size| {
            File::options().write(true).open(scratch.path("big.scm")).unwrap().set_len(size).unwrap();
            scratch.run(&["exec", program])
        };
        assert_accepted(run(256 << 20));
        assert_refused(run((256 << 20) + 1), "limit of 256 MiB");
    }
}

/// Gives the library a source of the largest size, and one of a byte more. They are zeros but for `start`.
fn assert_under_2_gib(start: impl Fn(usize) -> Vec<u8>, translate: impl Fn(&[u8]) -> Result<Program, Error>) {
    let translate = |size| {
        let (start, mut bytes) = (start(size), vec![0; size]);
        bytes[..start.len()].copy_from_slice(&start);
        translate(&bytes).map(drop).map_err(|error| error.diagnostic().message.clone())
    };
    assert_eq!(translate((2 << 30) - 1), Ok(()));
    assert!(translate(2 << 30).unwrap_err().contains("limit of 2 GiB"));
}

#[test]
#[ignore = "heavy"]
fn the_size_of_bytes() {
    let assemble = |text| Source::assembly("a.s", text).to_program(&mut (), &Options::default()).unwrap();
    let small = assemble("PUSHC Datum(#u8(1 2 3))").to_bytes();
    let before_length = small.windows(7).position(|bytes| bytes == [0, 0, 0, 3, 1, 2, 3]).unwrap();
    // The bytevector grows to fill all but the last byte, which says that there is no debug data.
    assert_under_2_gib(
        |size| [&small[..before_length], &((size - before_length - 5) as u32).to_be_bytes()].concat(),
        |bytes| Source::bytes("a.halt", bytes).to_program(&mut (), &Options::default()),
    );
}

#[test]
#[ignore = "heavy"]
fn the_size_of_assembly_text() {
    assert_under_2_gib(
        |_| b"EXIT ;".into(),
        |text| {
            Source::assembly("a.s", str::from_utf8(text).unwrap()).to_program(&mut (), &Options::default())
        },
    );
}

#[test]
#[ignore = "heavy"]
fn the_default_memory() {
    let run = |mib: u32| exec(&format!("(bytevector-u8-ref (make-bytevector (* {mib} 1024 1024)) 0)"));
    assert_accepted(run(900));
    assert_refused(run(1024), "limit of 1 GiB");
}

#[test]
#[ignore = "heavy"]
fn nesting() {
    // The innermost operand is a level too.
    let run = |levels: usize| exec(&format!("{}0{}", "(- ".repeat(levels - 1), ")".repeat(levels - 1)));
    assert_accepted(run(100_000));
    assert_refused(run(100_001), "limit of 100000 levels");
}

#[test]
#[ignore = "heavy"]
fn captured_variables_in_all() {
    let names: String = (0..2000).map(|n| format!(" v{n}")).collect();
    let each_captures_all = format!("{}(list {names}){}", "(lambda () ".repeat(2000), ")".repeat(2000));
    let run = |last| exec(&format!("(display (lambda ({names} w) (cons {each_captures_all} {last})))"));
    assert_accepted(run("w"));
    assert_refused(run("(lambda () w)"), "4000000 in all");
}

#[test]
#[ignore = "heavy"]
fn expansion_steps() {
    let macros = format!(
        "(define-syntax drop (syntax-rules () ((_ . any) 0)))
         (define-syntax make-10000-pairs (syntax-rules () ((_ x) (drop {}))))",
        " x".repeat(10_000)
    );
    let run = |uses| exec(&format!("{macros} {}", "(make-10000-pairs 1)".repeat(uses)));
    // The source has 26,525 pairs and atoms with 1,080 uses, and each adds 32 steps to the limit.
    assert_accepted(run(1070));
    assert_refused(run(1080), &format!("limit of {} expansion steps", 10_000_000 + 32 * 26_525));
}

#[test]
#[ignore = "heavy"]
fn a_printed_result() {
    let is_whole = |length: usize| {
        let scratch = Scratch::with(&[("a.scm", &format!("(string->symbol (make-string {length} #\\z))"))]);
        scratch
            .run(&["exec", "a.scm", "--print-result"])
            .stderr
            .lines()
            .any(|line| line == "z".repeat(length))
    };
    assert_eq!([1 << 24, (1 << 24) + 1].map(is_whole), [true, false]);
}

/// The report of `halt test` on one program that must end with 0.
fn grade(name: &str, text: &str, options: &[&str]) -> Ran {
    Scratch::with(&[(name, text), ("a.exit", "0")]).run(&[&["test", name], options].concat())
}

const NO_HURRY: &[&str] = &["--timeout", "600"];

#[test]
#[ignore = "heavy"]
fn the_default_steps_of_a_test() {
    let billion = "R.MOVE $0 499999999\nNOP\nagain: R.SUB $0 $0 1\nR.BRANCH.NE $0 0 again\n";
    assert_accepted(grade("a.s", billion, NO_HURRY));
    assert_refused(grade("a.s", &format!("{billion}NOP"), NO_HURRY), "limit of 1000000000 steps");
}

#[test]
#[ignore = "heavy"]
fn the_default_memory_and_output_of_a_test() {
    let hold = |mib: u32| format!("(bytevector-u8-ref (make-bytevector (* {mib} 1024 1024)) 0)");
    assert_accepted(grade("a.scm", &hold(224), NO_HURRY));
    assert_refused(grade("a.scm", &hold(256), NO_HURRY), "limit of 256 MiB");

    let print = |bytes: u32| format!("(write-bytevector (make-bytevector {bytes} 32))");
    assert_accepted(grade("a.scm", &print(16 << 20), NO_HURRY));
    assert_refused(grade("a.scm", &print((16 << 20) + 1), NO_HURRY), "limit of 16 MiB");
}

#[test]
#[ignore = "heavy"]
#[cfg(unix)]
fn the_default_time_of_a_test() {
    let scratch = Scratch::with(&[("a.sh", "sleep 7"), ("a.out", ""), ("b.sh", "sleep 13"), ("b.out", "")]);
    let ran = scratch.run(&["test", ".", "--jobs", "2", "--ext", "sh", "--compiler", "sh {source}"]);
    assert!(ran.stdout.contains("pass a.sh"), "{ran:?}");
    assert_refused(ran, "time limit of 10 s");
}

#[test]
#[ignore = "heavy"]
fn what_a_compiler_writes() {
    let binary = Scratch::with(&[]).command(&[]).get_program().to_str().unwrap().to_owned();
    for (port, arguments) in
        [("(current-output-port)", ""), ("(open-binary-output-file (cadr (command-line)))", "-- {out}")]
    {
        // The test's source is its own compiler, and the code is all spaces.
        let compiler = format!("'{binary}' exec {{source}} {arguments}");
        let run = |bytes: u32| {
            let text = format!("(write-bytevector (make-bytevector {bytes} 32) {port})");
            grade("a.scm", &text, &[NO_HURRY, &["--compiler", &compiler]].concat())
        };
        assert_accepted(run(64 << 20));
        assert_refused(run((64 << 20) + 1), "limit of 64 MiB");
    }
}
