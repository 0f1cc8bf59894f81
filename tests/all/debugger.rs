//! `halt debug`, through a pipe, and whole sessions through the library's console.

use halt_vm::debug::{Console, Debugger, Motion, Pause, Reply};
use halt_vm::{MemoryHost, Options, Source};

use crate::scratch::Scratch;

const TINY: &str = "func half(n) {\n    return n / 2\n}\nx = read()\nprint half(x)\nprint 1 / (x - 8)\n";

/// What a naive compiler makes of it.
const COMPILED: &str = "\
.file \"half.tiny\"
.line 4
    S.READ I32
.line 5
    R.MOVE @ [$fp+1]
    PUSHR $pc
    JUMP half
    S.PRINT
.line 6
    PUSHC 1
    R.SUB @ [$fp+1] 8
    S.DIV
    EXIT
half:
.line 2
    R.DIV $0 [$sp-1] 2
    R.MOVE [$sp-1] $0
    PUSHC 2
    S.ADD
    S.DJUMP
";

const SCHEME: &str = "\
(define total 0)
(define (square x)
  (* x x))
(define (check item)
  (if (negative? item)
      (error \"too small:\" item))
  (set! total (+ total item)))
(define (sum-squares items)
  (if (null? items)
      0
      (+ (square (car items))
         (sum-squares (cdr items)))))
(define data (read))
(display (sum-squares data))
(for-each check data)
";

/// Each command, what the program printed meanwhile, and the reply.
fn transcript(source: Source, input: &str, commands: &str) -> String {
    let mut console =
        Console::new(Debugger::new(MemoryHost::new(input), Options::default(), source).unwrap());
    console.add_source("half.tiny", TINY);
    let mut text = console.position() + "\n";
    for command in commands.split(';') {
        let mut reply = console.enter(command).unwrap_or_else(|error| Reply::Text(format!("error: {error}")));
        while reply == Reply::Running {
            reply = console.advance(100);
        }
        let Reply::Text(reply) = reply else { break };
        let printed = console.debugger().host::<MemoryHost>().unwrap().take_output();
        text += &format!("(halt) {command}\n{printed}{reply}\n").replace("\n\n", "\n");
    }
    text
}

#[test]
fn a_compiled_language_is_stepped_by_its_own_lines() {
    let commands = "n;s;bt;stack;si;reg;finish;rn;n;c;stack;why [$sp];why [$fp+1];list;list half.s:8;\
                    break half if [$sp-1] == I32(8);watch $0;info b;c;c;rc;delete;run;goto 3;disas;rsi 2;rc";
    insta::assert_snapshot!(transcript(Source::assembly("half.s", COMPILED), "8\n", commands));
}

#[test]
fn scheme_shows_its_variables_and_its_inlined_calls() {
    let commands = "break square if x > 2;c;bt;locals;up;p x;d 1;rn;rn;locals;n;s;s;fin;watch total;c;;d;c;bt;rs;\
                    p item;why total;globals;b 11;rc;s";
    insta::assert_snapshot!(transcript(Source::scheme("a.scm", SCHEME), "(2 3 -4)", commands));
}

#[test]
fn a_stripped_image_is_stepped_by_instruction() {
    let mut program = Source::assembly("half.s", COMPILED).to_program(&mut (), &Options::default()).unwrap();
    program.strip();
    let bytes = program.to_bytes();
    let commands = "b 3;b half;b *9;c;bt;list;fin;rn;c;c";
    insta::assert_snapshot!(transcript(Source::bytes("half.halt", &bytes), "8\n", commands));
}

#[test]
fn bad_commands_say_what_is_wrong() {
    let commands = "stpe;re;step x;step 0;finish;finish 2;goto;p $16;p [$fp+1];p [$3];p (car x);p nothing;p $1 $2;\
                    watch 3;why $4;b hlaf;b other.tiny:2;b 99;b *99;b half if $0;b half if y == 1;d 7;up;down;\
                    info;list 500;help wh;help break";
    insta::assert_snapshot!(transcript(Source::assembly("half.s", COMPILED), "", commands));
}

#[test]
fn the_command_finds_the_source_and_takes_input_once() {
    let scratch = Scratch::with(&[("in/half.s", COMPILED), ("in/half.tiny", TINY), ("eight", "8\n")]);
    assert_eq!(scratch.run(&["asm", "in/half.s"]).code, 0);
    let shared = scratch.run_with_input(&["debug", "in/half.halt"], "continue\n8\nrun\nbogus\nquit\nhelp\n");
    let given = scratch.run_with_input(&["debug", "in/half.halt", "--input", "eight"], "c\r\nr\r\nbogus");
    assert_eq!((shared.code, &shared.stdout, &shared.stderr), (0, &given.stdout, &given.stderr));
    assert_eq!(shared.stdout.matches("\n4\n").count(), 1, "{shared:?}");
    assert_eq!(shared.stdout.matches("6 | print 1 / (x - 8)").count(), 2, "{shared:?}");
    assert!(shared.stderr.contains("there is no command `bogus`"), "{shared:?}");
    assert!(!scratch.run(&["debug", "in/half.s", "--sandbox"]).stdout.contains("read()"));
}

#[test]
fn the_command_refuses_what_it_cannot_load() {
    let scratch = Scratch::with(&[("bad.s", "PUSHC"), ("empty.s", "")]);
    let code = |arguments: &[&str]| scratch.run_with_input(arguments, "list\nbt\nstack\ns\nrs\nb 1\n").code;
    assert_eq!([code(&["debug", "bad.s"]), code(&["debug", "none.s"]), code(&["debug", "-"])], [1, 1, 1]);
    assert_eq!([code(&["debug", "empty.s", "--input", "none"]), code(&["debug", "empty.s"])], [1, 0]);
}

const FIB: &str = "\
(define (fib n)
  (if (< n 2)
      n
      (+ (fib (- n 1))
         (fib (- n 2)))))
(define (report items)
  (let ((total 0) (count (length items)))
    (for-each (lambda (item) (set! total (+ total (fib item)))) items)
    (display (/ total count))
    (newline)))
(report (read))
";

#[test]
fn optimised_code_gives_the_variables_that_it_has_dropped() {
    let commands = "b 10;c;locals;p items;p n;b 3;b 10 if count == 2;d;b fib if n == 0;rc;bt;\
                    up;p n;up;p n;up;p n;up;locals;si;up 4;why count";
    insta::assert_snapshot!(transcript(Source::scheme("a.scm", FIB), "(3 6)", commands));
}

#[test]
fn a_breakpoint_that_needs_plain_code_gets_it_before_the_run_starts() {
    let commands = "b 10;b 3 if n == 0;c;bt;up;p n;c 6;locals;why total;d;watch total;rc;n;n";
    insta::assert_snapshot!(transcript(Source::scheme("a.scm", FIB), "(3 6)", commands));
}

#[test]
fn plain_code_stops_at_a_line_each_time_that_it_runs() {
    let options = Options::default().optimise(false);
    let mut debugger =
        Debugger::new(MemoryHost::new("(3 6)"), options, Source::scheme("a.scm", FIB)).unwrap();
    debugger.add_breakpoint("3").unwrap();
    let mut sum = 0;
    while debugger.go(Motion::Continue) == Ok(Pause::Breakpoint(1)) {
        sum += debugger.evaluate("n", 0).unwrap().text.parse::<u32>().unwrap();
    }
    assert_eq!(sum, 2 + 8);
}

#[test]
fn a_procedure_that_inlines_to_nothing_can_be_stopped_in() {
    let text = "(define (same x) x)\n(define (show y) (display (same y)))\n(show (read))";
    assert!(transcript(Source::scheme("a.scm", text), "7", "b same;c;p x").contains("x = 7"));
}

#[test]
fn the_input_is_read_as_a_test_reads_it() {
    let scratch = Scratch::with(&[("a.scm", "(write (read-string 9))"), ("a.in", "\u{feff}a\r\nb")]);
    let ran = scratch.run_with_input(&["debug", "a.scm", "--input", "a.in"], "c");
    assert!(ran.stdout.contains(r#""a\nb""#), "{ran:?}");
}
