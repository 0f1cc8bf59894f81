//! A snapshot of each kind of error and fault.

use insta_cmd::assert_cmd_snapshot;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::scratch::Scratch;

/// Each row is a test's name, a file with its text, and the options of `exec`.
macro_rules! messages {
    ($($test:ident: $name:literal, $text:expr $(, $option:literal)*;)*) => {$(
        #[test]
        fn $test() {
            let scratch = Scratch::with(&[($name, &$text), ("area.tiny", "let r = 1\n  print r + 2.5\n")]);
            assert_cmd_snapshot!(scratch.command(&["exec", $name $(, $option)*]));
        }
    )*};
}

messages! {
    text_given_as_bytes: "a.halt", "PUSHC 1";
    bytes_given_as_text: "a.s", "HALT\x01\0i\0\0\0\x07";
    bad_result: "a.scm", "'(a b)";
    bad_option: "a.s", "", "--memory", "64";
    all_assembly_errors: "a.s", "PUSH 1\nJUMP finsh\nfinish: R.MOVE $16 0";
    very_many_errors: "a.s", "R.MOVE\n".repeat(22);
    very_long_line: "a.scm", format!("(list {0}\"\x1b[2J\" (car 1) {0})", "'界 ".repeat(500));
    unknown_trap: "a.s", "R.TRAP $0 Lib(dispaly) 1";
    assembly_fault: "a.s", "main: CALL add\nadd: PUSHC 1\n\tPUSHC F32(2.5)\n\tS.ADD";
    fault_in_another_language: "a.s", ".file \"area.tiny\"\n.line 2\nR.ADD $0 1 F32(2.5)";
    fault_in_bytes: "a.halt", "(v\0\x03cari\0\0\0\x07)";
    unclosed_bracket: "a.scm", "(define (f x)\n  (+ x 1)\n";
    malformed_form: "a.scm", "(let (x 1) x)";
    scheme_fault: "a.scm", "(define (inner x)\n  (+ 1 (car x)))\n(define (outer x)\n  (* 2 (inner x)))\n(display (outer 57))";
    fault_under_the_library: "a.scm", "(define (invert x) (/ 1 x))\n(display (vector-map invert #(1 0)))";
    fault_in_the_library: "a.scm", "(define (f) (vector-map car 5))\n(f)";
    wrong_count: "a.scm", "(define (f x) x)\n(define (g) (f 1 2))\n(g)";
    uncaught_error: "a.scm", "(define (check n)\n  (error \"no such account:\" 'savings n))\n(check 12)";
    misspelt_name: "a.scm", "(define (total items) (apply + items))\n(totl '(1 2))";
    name_not_imported: "a.scm", "(import (scheme base))\n(display 1)";
    fault_in_eval: "a.scm", "(display (eval '(+ 1 (car 5))))";
    syntax_error_in_eval: "a.scm", "(eval '(if))";
    deep_recursion: "a.scm", "(define (down n)\n  (if (= n 0) (car n) (+ 1 (down (- n 1)))))\n(display (down 1000))";
    deep_mutual_recursion: "a.s", "ping: CALL pong\npong: CALL ping", "--max-steps", "1000";
    memory_limit: "a.scm", "(display (make-vector 1000000 0))", "--memory", "1M";
    output_limit: "a.s", "again: R.PRINT \"more \"\nJUMP again", "--max-output", "12";
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_line_can_be_quoted_safely(lines in prop::collection::vec("[a界\u{301}\t \u{1b}\u{9b}\u{202e}😀]{0,300}", 12)) {
        let text: String = lines.chunks(2).map(|two| format!("R.PRINT \"{}\" ? {}\n", two[0], two[1])).collect();
        let ran = Scratch::with(&[("a.s", &text)]).run(&["asm", "a.s"]);
        prop_assert_eq!(ran.code, 1, "{}", ran.stderr);
        prop_assert!(!ran.stderr.contains(['\u{1b}', '\u{9b}', '\u{202e}']), "{:?}", ran.stderr);
    }
}
