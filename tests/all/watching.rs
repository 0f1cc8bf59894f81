//! `--trace`, `--profile`, `--flamegraph` and `--check`.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;
use std::process::Stdio;

use insta::assert_snapshot;

use crate::scratch::Scratch;

const EVERYTHING: [&str; 5] = ["--trace", "--profile", "--check", "--flamegraph", "flame.svg"];

/// Calls `double` by hand, twice, in Cookie's convention.
const BY_HAND: &str = "\
PUSHC Void\nPUSHC 3\nPUSHR $fp\nPUSHR $pc\nJUMP quadruple\nPOPR $fp\nPOP\nS.PRINT\nEXIT
quadruple: R.MOVE $fp $sp\nR.MOVE $0 [$fp-2]
PUSHR $pc\nJUMP double\nPUSHR $pc\nJUMP double\nR.MOVE [$fp-3] $0\nR.ADD @ @ 2\nS.DJUMP
double: R.ADD $0 $0 $0\ninside: R.ADD @ @ 2\nS.DJUMP";

const LISTS: &str = "\
(define (count-up n)
  (if (= n 0) '() (cons n (count-up (- n 1)))))
(define (<&> items)
  (guard (e (#t (call/cc (lambda (k) (k 0))))) (apply + (map car items))))
(display (length (count-up 100)))
(eval '(display (+ 1 2)) (interaction-environment))
(<&> (count-up 2))";

fn stderr_of(name: &str, text: &str, options: &[&str]) -> String {
    Scratch::with(&[(name, text)]).run(&[&["exec", name], options].concat()).stderr
}

/// The first line of each warning, with the number of the line that it blames.
fn warnings(assembly: &str) -> Vec<String> {
    let stderr = stderr_of("a.s", assembly, &["--check", "--max-steps", "5000"]);
    let lines: Vec<&str> = stderr.lines().collect();
    let warning = |pair: &[&str]| {
        let message = pair[0].strip_prefix("warning: ")?;
        Some(format!("{}: {message}", pair[1].split(':').nth(1).unwrap()))
    };
    lines.windows(2).filter_map(warning).collect()
}

#[test]
fn watching_changes_no_output_step_count_or_exit_code() {
    for (name, text, limits) in [
        ("a.s", BY_HAND, &[][..]),
        ("a.s", "", &[]),
        ("a.s", "R.PRINT 1\nPOP", &[]),
        ("a.s", "again: R.PRINT 1\nJUMP again", &["--max-steps", "7"]),
        ("a.s", "again: R.PRINT 12\nJUMP again", &["--max-output", "5"]),
        ("a.s", "again: CALL again", &["--memory", "8K"]),
        ("a.scm", LISTS, &[]),
        ("a.scm", LISTS, &["--gc-stress", "--engine", "reference", "--sandbox", "--timeout", "600"]),
        ("a.scm", "(dynamic-wind list (lambda () (exit 7)) newline)", &[]),
    ] {
        let scratch = Scratch::with(&[(name, text)]);
        let ending = |options: &[&str]| {
            let ran = scratch.run(&[&["exec", name, "--report", "report.json"], limits, options].concat());
            ((ran.code, ran.stdout, scratch.json("report.json")["steps"].as_u64().unwrap()), ran.stderr)
        };
        let ((plain, _), (watched, stderr)) = (ending(&[]), ending(&EVERYTHING));
        assert_eq!(watched, plain, "{text}");
        let numbers = stderr.lines().map_while(|line| line.split_whitespace().next()?.parse::<u64>().ok());
        assert!(numbers.eq(1..=plain.2), "{stderr}");
        assert!(stderr.replace(',', "").contains(&format!("profile: {} steps", plain.2)), "{stderr}");
        assert!(scratch.read("flame.svg").ends_with("</svg>\n"));
    }
}

#[test]
fn a_trace_keeps_its_order_with_the_output() {
    let text = "\
        PUSHC 2\nagain: R.PRINT [$sp]\nR.SUB @ @ 1\nR.BRANCH.GT [$sp] 0 again\nR.PRINT \"\\n\"\n\
        .file \"a.tiny\"\n.line 9\nR.CONS Global(p) 1 2\nR.SETCAR Global(p) \"\\u{1b}\"\nENTER 2\nR.CAR $0 5";
    let scratch = Scratch::with(&[("a.s", text)]);
    let both = File::create(scratch.path("both")).unwrap();
    scratch
        .command(&["exec", "a.s", "--trace"])
        .stdout(both.try_clone().unwrap())
        .stderr(both)
        .status()
        .unwrap();
    assert_snapshot!(scratch.read("both"));
}

#[test]
fn a_trace_shows_a_fault_that_is_handled() {
    let trace = stderr_of("a.scm", "(guard (e (#t 0)) (car (read)))", &["--trace"]);
    assert_eq!(trace.matches("faults and calls raise").count(), 1, "{trace}");
}

#[test]
fn a_trace_that_nobody_reads_ends_the_run_quietly() {
    let scratch = Scratch::with(&[("a.s", "again: JUMP again")]);
    let arguments = ["exec", "a.s", "--trace", "--max-steps", "10000000"];
    let mut child = scratch.command(&arguments).stderr(Stdio::piped()).spawn().unwrap();
    child.stderr.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(0));
}

#[test]
fn a_profile_counts_calls_made_by_hand() {
    assert_snapshot!(stderr_of("a.s", BY_HAND, &["--profile"]));
}

#[test]
fn a_profile_charges_allocation_to_its_procedure_and_its_line() {
    let profile = stderr_of("a.scm", LISTS, &["--profile"]);
    for row in ["count-up ", "(cons n (count-up"] {
        let line = profile.lines().find(|line| line.contains(row)).unwrap();
        assert_eq!(line.split_whitespace().nth(2), Some("1,632"), "102 pairs: {profile}");
    }
}

#[test]
fn a_stripped_image_is_watched_by_index() {
    let scratch = Scratch::with(&[("a.s", "CALL f\nEXIT\nf: R.PRINT $1\nRET")]);
    assert_eq!(scratch.run(&["asm", "a.s", "--strip"]).code, 0);
    assert_snapshot!(scratch.run(&[&["exec", "a.halt"][..], &EVERYTHING].concat()).stderr);
}

#[test]
fn a_flame_graph_escapes_names_and_folds_recursion() {
    let scratch = Scratch::with(&[("a.scm", LISTS), ("deep.s", "CALL a\na: CALL b\nb: CALL a")]);
    assert_eq!(scratch.run(&["exec", "a.scm", "--flamegraph", "a.svg"]).stderr, "");
    assert!(scratch.read("a.svg").contains("<title>&lt;&amp;&gt; (a.scm:"));
    assert_eq!(
        scratch.run(&["exec", "deep.s", "--flamegraph", "deep.svg", "--max-steps", "110000"]).code,
        254
    );
    assert_eq!(scratch.read("deep.svg").matches("<title>").count(), 4);
}

#[test]
fn a_flame_graph_needs_a_path_of_its_own() {
    let scratch = Scratch::with(&[("a.s", "NOP")]);
    assert_eq!(scratch.run(&["exec", "a.s", "--flamegraph", "./a.s"]).code, 252);
    assert_eq!(scratch.read("a.s"), "NOP");
    let ran = scratch.run(&["exec", "a.s", "--flamegraph", "absent/a.svg"]);
    assert!(ran.code == 254 && ran.stderr.contains("cannot write absent/a.svg"), "{ran:?}");
}

#[test]
fn a_run_that_times_out_waiting_for_input_has_its_profile() {
    let scratch = Scratch::with(&[("a.s", "NOP\nS.READ I32")]);
    let mut command = scratch.command(&[&["exec", "a.s", "--timeout", "1"][..], &EVERYTHING].concat());
    let mut child = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let _open = child.stdin.take();
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(254));
    assert!(String::from_utf8_lossy(&output.stderr).contains("profile: "));
    assert!(scratch.path("flame.svg").exists());
}

#[test]
fn each_kind_of_warning_has_its_words() {
    let text = "\
        ENTER 1\nR.MOVE $0 3\nagain: PUSHR $0\nR.SUB $0 $0 1\nR.BRANCH.GT $0 0 again\nCALL f\n\
        R.PRINT [$fp-1]\n.file \"a.tiny\"\n.line 4\nR.PRINT [$sp-3]\nEXIT\nf: R.MOVE $fp $sp\nRET";
    assert_snapshot!(stderr_of("a.s", text, &["--check"]));
}

#[test]
fn a_value_that_was_never_written_may_be_copied_but_not_used() {
    let no_result = BY_HAND.replace("R.MOVE [$fp-3] $0", "NOP");
    for (text, expected) in [
        ("PUSHR $3\nR.MOVE $3 1\nR.PRINT $3\nPOPR $3\nENTER 1\nR.MOVE $4 [$fp+1]\nLEAVE", None),
        ("PUSHC Void\nS.PRINT\nR.MOVE $0 Void\nR.PRINT $0", None),
        ("PUSHC Void\nCALL f\nR.EQ $0 @ Void\nEXIT\nf: RET", None),
        ("PUSHC Void\nCALL f\nEXIT\nf: CALL g\nR.PRINT [$sp-1]\ng: RET", None),
        ("R.STORETO $1 SPtr(9)", None),
        ("again: R.PRINT $3\nJUMP again", Some("1: PRINT uses $3, which was never written")),
        ("PUSHR $3\nPOPR $4\nR.NEG $0 $4", Some("3: NEG uses a copy of $3, which was never written")),
        (
            "R.MOVE Global(g) $3\nR.PRINT Global(g)",
            Some("2: PRINT uses a copy of $3, which was never written"),
        ),
        ("R.MOVE $0 [$3+1]", Some("1: MOVE uses $3, which was never written")),
        (
            "R.ADD $sp $sp 2\nR.LOADFROM @ $sp\nS.PRINT",
            Some("3: PRINT uses the value of a slot that was never written"),
        ),
        (&no_result, Some("8: PRINT uses a result that was never written")),
    ] {
        assert_eq!(warnings(text), Vec::from_iter(expected), "{text}");
    }
}

#[test]
fn a_loop_is_blamed_only_for_values_that_it_abandons() {
    let pushes = "R.MOVE $0 6\npush: PUSHR $0\nR.SUB $0 $0 1\nR.BRANCH.GT $0 0 push\n";
    let pops = "R.MOVE $0 5\npop: S.ADD\nR.SUB $0 $0 1\nR.BRANCH.GT $0 0 pop\n";
    let thrice = |body: &str| format!("R.MOVE $1 3\nouter: {body}R.SUB $1 $1 1\nR.BRANCH.GT $1 0 outer\n");
    let tree = "PUSHC 3\nCALL f\nEXIT\nf: ENTER 1\nR.MOVE [$fp+1] [$fp-2]\nnext: R.BRANCH.LE [$fp+1] 0 done\n\
                R.SUB [$fp+1] [$fp+1] 1\nR.MOVE @ [$fp+1]\nCALL f\nJUMP next\ndone: LEAVE\nRET";
    for (text, line) in [
        (format!("{pushes}{pops}"), None),
        (format!("{pushes}DROP 6"), None),
        (format!("ENTER 0\n{pushes}R.PRINT [$fp+2]\nLEAVE"), None),
        (thrice(&format!("{pushes}{pops}POP\n")), None),
        (thrice(pushes) + "DROP 18", None),
        ("f: PUSHC 1\nCALL f".into(), None),
        ("f: PUSHC 1\nPUSHR $pc\nJUMP f".into(), None),
        (format!("{pushes}S.PRINT"), Some(4)),
        (format!("ENTER 0\n{pushes}LEAVE"), Some(5)),
        (thrice(pushes), Some(5)),
        (thrice(&format!("{pushes}{pops}")), Some(11)),
        ("again: PUSHC 1\nJUMP again".into(), Some(2)),
        (tree.into(), Some(10)),
    ] {
        let expected =
            line.map(|line| format!("{line}: the stack grows by 1 slot on each pass through this loop"));
        assert_eq!(warnings(&text), Vec::from_iter(expected), "{text}");
    }
}

#[test]
fn a_call_may_change_fp_if_its_caller_puts_it_back() {
    let callee = "\nEXIT\nf: R.MOVE $fp $sp\nRET";
    let blamed = "2: this call returns with another $fp: SPtr(0x2), not SPtr(0x0)";
    assert_eq!(warnings(&format!("PUSHR $fp\nCALL f\nPOPR $fp{callee}")), [""; 0]);
    assert_eq!(warnings(&format!("PUSHR $fp\nCALL f\nPOP{callee}")), [blamed]);
    assert_eq!(warnings(&format!("PUSHR $fp\nCALL f\nR.PRINT [$fp-1]\nPOPR $fp{callee}")), [blamed]);
    assert_eq!(warnings("ENTER 0\nPUSHR $pc\nJUMP f\nEXIT\nf: POPR $0\nLEAVE\nR.ADD $pc $0 2"), [""; 0]);
}

#[test]
fn the_checks_are_silent_on_the_examples_and_on_compiled_scheme() {
    let scratch = Scratch::with(&[("a.scm", LISTS)]);
    let mut programs = vec![scratch.path("a.scm")];
    for folder in ["asm-examples", "benches/cookie", "tests/scheme/control"] {
        let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
        programs.extend(entries.map(|entry| entry.unwrap().path()));
    }
    programs.retain(|path| path.extension().is_some_and(|extension| extension == "s" || extension == "scm"));
    for program in programs {
        let arguments = ["exec", program.to_str().unwrap(), "--check", "--max-steps", "20000"];
        let stderr = scratch.run_with_input(&arguments, "3\n4\n5\n6\n").stderr;
        assert!(!stderr.contains("warning"), "{stderr}");
    }
}

#[test]
fn a_fault_lists_the_calls_made_by_hand_without_any_option() {
    let stderr = stderr_of("a.s", &BY_HAND.replace("$0 $0 $0", "$0 $0 Void"), &[]);
    let calls: Vec<&str> = stderr.split_once("= calls:").unwrap().1.lines().map(str::trim).collect();
    assert_eq!(calls, ["in double at a.s:19:9", "in quadruple at a.s:13:1", "at a.s:5:1"]);
}
