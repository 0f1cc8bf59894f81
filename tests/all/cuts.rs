//! Both sides of the sizes past which something is cut short instead of refused.

use std::fs::File;

use crate::scratch::Scratch;

/// Checks that `shown` holds a run of letters up to a size, and not one letter more.
#[track_caller]
fn assert_cut_past(size: usize, shown: impl Fn(&str) -> String) {
    let is_whole = |letters: String| shown(&letters).contains(&letters);
    assert_eq!([size, size + 1].map(|size| is_whole("z".repeat(size))), [true, false]);
}

fn message(name: &str, text: &str) -> String {
    Scratch::with(&[(name, text)]).run(&["exec", name]).stderr
}

#[test]
fn values_and_messages() {
    assert_cut_past(120, |name| message("a.scm", &format!("(define it '{name})\n(car it)")));
    assert_cut_past(4000, |text| message("a.scm", &format!("(error {text:?})")));
}

#[test]
fn errors_with_their_source_line() {
    let quoted = |errors| message("a.s", &"R.MOVE\n".repeat(errors)).matches("| R.MOVE").count();
    assert_eq!([20, 21].map(quoted), [20, 20]);
}

#[test]
fn a_file_that_is_quoted() {
    let scratch = Scratch::with(&[("a.s", ".file \"big\"\n.line 1\nPOP"), ("big", "first line\n")]);
    let is_quoted = |size| {
        File::options().write(true).open(scratch.path("big")).unwrap().set_len(size).unwrap();
        scratch.run(&["exec", "a.s"]).stderr.contains("first line")
    };
    assert_eq!([16 << 20, (16 << 20) + 1].map(is_quoted), [true, false]);
}

#[test]
fn calls_in_a_backtrace() {
    let fault_inside = |calls| {
        let calls: String = (1..calls).map(|n| format!("CALL f{n}\nf{n}: ")).collect();
        message("a.s", &(calls + "R.DIV $0 1 0"))
    };
    assert!(!fault_inside(14).contains("more ..."));
    assert!(fault_inside(15).contains("... 1 more ..."));
}

#[test]
fn labels() {
    assert_cut_past(200, |name| {
        let scratch = Scratch::with(&[("a.scm", &format!("(define ({name}) 1) (display {name})"))]);
        let listing = scratch.run(&["compile", "a.scm", "--emit", "asm", "-o", "-"]).stdout;
        listing.lines().filter(|line| line.ends_with(':')).collect()
    });
    assert_cut_past(256, |label| {
        let scratch = Scratch::with(&[("a.s", &format!("{label}: JUMP {label}"))]);
        scratch.run(&["asm", "a.s"]);
        scratch.run(&["disasm", "a.halt"]).stdout
    });
}
