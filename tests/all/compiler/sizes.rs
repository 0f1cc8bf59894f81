//! Programs far bigger or deeper than real ones compile, without the host's stack overflowing, and run.

use crate::scratch::{Ran, Scratch};

/// `HALT_SCALE=20` gives the sizes that the manual promises, which take a debug build long.
fn size() -> usize {
    4_500 * std::env::var("HALT_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

fn each(piece: impl Fn(usize) -> String) -> String {
    (0..size()).map(piece).collect()
}

fn run(body: &str) -> Ran {
    let text = format!("(define (same x) x) (define f same) (set! f same)\n{body}");
    Scratch::with(&[("big.scm", &text)]).run(&["exec", "big.scm"])
}

fn prints(body: &str, expected: usize) {
    let ran = run(body);
    assert_eq!((ran.stdout, ran.stderr), (expected.to_string(), String::new()));
}

#[test]
fn many_definitions() {
    let definitions = each(|n| format!("(define (g{} x) (if (< x 0) x (g{n} (+ x 1))))", n + 1));
    prints(&format!("(define (g0 x) x) {definitions} (display (g{} 0))", size()), size());
}

#[test]
fn many_definitions_in_a_body() {
    let definitions = each(|n| format!("(define (g{} x) (+ one (g{n} x)))", n + 1));
    prints(&format!("(let ((one (f 1))) (define (g0 x) x) {definitions} (display (g{} 0)))", size()), size());
}

#[test]
fn many_live_variables() {
    let (bindings, names) = (each(|n| format!("(v{n} (if (f #t) 1 0))")), each(|n| format!(" v{n}")));
    prints(&format!("(let* ({bindings}) (display (+ {names})))"), size());
}

#[test]
fn many_arguments() {
    let (arguments, names) = (" (f 1)".repeat(size()), each(|n| format!(" v{n}")));
    prints(&format!("(display ((f (lambda ({names}) (length (list {names})))) {arguments}))"), size());
}

#[test]
fn deep_operands() {
    prints(&format!("(display {} 0 {})", "(+ (f 1) ".repeat(size()), ")".repeat(size())), size());
}

#[test]
fn deep_tests() {
    prints(&format!("(display {} 7 {})", "(if (f #t) ".repeat(size()), " 0)".repeat(size())), 7);
}

#[test]
fn deep_procedures_and_loops() {
    let depth = size() / 4;
    prints(
        &format!("(let ((x (f 7))) {} (display x) {})", "((f (lambda () ".repeat(depth), ")))".repeat(depth)),
        7,
    );
    let loops = "(let next ((go (f #f))) (if go (next #f) ".repeat(depth);
    prints(&format!("{loops} (display 7) {}", "))".repeat(depth)), 7);
}

#[test]
fn captured_variables_have_a_limit() {
    let program = |count| {
        let names: String = (0..count).map(|n| format!(" v{n}")).collect();
        format!("(display (procedure? (f (lambda ({names}) (lambda () (+ {names}))))))")
    };
    assert_eq!(run(&program(65_000)).stdout, "#t");
    assert!(run(&program(65_001)).stderr.contains("too many captured variables"));
}
