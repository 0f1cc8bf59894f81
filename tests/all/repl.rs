//! The REPL, through a pipe.

use crate::scratch::{Ran, Scratch};

fn repl(input: &str) -> Ran {
    Scratch::with(&[("lib.scm", "(define loaded 5)")])
        .run_with_input(&["repl", "--max-steps", "100000"], input)
}

#[test]
fn it_prints_only_the_values_one_a_line() {
    let ran = repl(
        "(define x\r\n  2) x \"a)\nb\" ; (\n(values 1 'b)\n(values)\n#| ( |#\n(load \"lib.scm\")\nloaded",
    );
    assert_eq!((ran.code, &*ran.stdout, &*ran.stderr), (0, "2\n\"a)\\nb\"\n1\nb\n5\n", ""));
}

#[test]
fn definitions_outlast_errors_and_limits() {
    let ran = repl("(define kept 1)\n(car 5)\n(if)\n)\n(let spin () (spin))\nkpet\n,tmie 1\n,asm\nkept\n");
    assert_eq!((ran.code, &*ran.stdout), (0, "1\n"));
    insta::assert_snapshot!(ran.stderr);
}

#[test]
fn it_ends_at_exit_or_fails_inside_a_form() {
    let ran = repl("1 (exit 3) 2\n");
    assert_eq!((ran.code, &*ran.stdout), (3, "1\n"));
    assert_eq!(repl(",quit\n1\n").stdout, "");
    assert_eq!(repl("(list 1\n").code, 1);
}

#[test]
fn the_program_reads_the_lines_that_follow() {
    assert_eq!(repl("(read-line)\nsome (text\n2\n").stdout, "\"some (text\"\n2\n");
}

#[test]
fn a_continuation_can_be_called_from_a_later_form() {
    assert_eq!(repl("(define k #f)\n(+ 1 (call/cc (lambda (c) (set! k c) 1)))\n(k 10)\n").stdout, "2\n11\n");
}

#[test]
fn a_directive_lasts() {
    assert_eq!(repl("#!fold-case\n'A 'B\n#!no-fold-case 'C\n'D\n").stdout, "a\nb\nC\nD\n");
}

#[test]
fn commands_show_each_stage_and_define_nothing() {
    assert_eq!(
        repl(",expand (unless a\n b)\n").stdout.split_whitespace().take(2).collect::<Vec<_>>(),
        ["(if", "a"]
    );
    assert!(repl(",asm (define (first x) (car x))\n").stdout.contains("CAR"));
    assert!(
        repl(",expand (define-syntax m (syntax-rules () ((_) 1)))\n(m)\n")
            .stderr
            .contains("`m` is not defined")
    );
    let ran = repl(",time (+ 1 2)\n");
    assert!(ran.stdout == "3\n" && ran.stderr.contains(" steps, "), "{ran:?}");
    assert!(repl(",help\n").stdout.contains(",expand EXPR"));
}
