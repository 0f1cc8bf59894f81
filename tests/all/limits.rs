//! Each limit of the command, from both sides, and the sandbox. The heavy ones are in `largest.rs`.

use std::fs::File;
use std::io::Read;
use std::process::Stdio;

use halt_vm::{Opcode, ProgramBuilder, Register};

use crate::scratch::Scratch;

/// The outcome and the output of a program.
fn exec(name: &str, text: &str, options: &[&str]) -> (String, String) {
    let scratch = Scratch::with(&[(name, text)]);
    let ran = scratch.run(&[&["exec", name, "--report", "report.json"], options].concat());
    let outcome = scratch.json("report.json")["outcome"].as_str().unwrap().to_owned();
    if outcome.ends_with("-limit") {
        assert!(ran.code == 254 && ran.stderr.contains(options[0]), "{ran:?}");
    }
    (outcome, ran.stdout)
}

#[test]
fn steps() {
    for engine in ["fast", "reference"] {
        let run =
            |steps| exec("a.s", "R.PRINT 1\nR.PRINT 2\nEXIT", &["--max-steps", steps, "--engine", engine]);
        assert_eq!(run("3"), ("finished".into(), "12".into()));
        assert_eq!(run("2"), ("step-limit".into(), "12".into()));
        assert_eq!(run("0"), ("step-limit".into(), "".into()));
    }
}

#[test]
fn memory() {
    let run =
        |size| exec("a.scm", "(define all (make-vector 100000 0)) (vector-ref all 7)", &["--memory", size]).0;
    assert_eq!([run("1M"), run("700k")], ["finished", "memory-limit"]);
}

#[test]
fn a_loop_that_piles_up_unread_data_runs_out_of_memory() {
    let program = "(let grow ((all '())) (grow (cons 1 (cons 2 all))))";
    assert_eq!(exec("a.scm", program, &["--memory", "64K", "--max-steps", "1000000"]).0, "memory-limit");
}

#[test]
fn the_range_of_memory_sizes() {
    let scratch = Scratch::with(&[("a.s", "")]);
    let is_accepted = |size| scratch.run(&["exec", "a.s", "--memory", size]).code != 252;
    assert_eq!(
        ["4095", "4K", "16G", "17179869185", "99999999999G"].map(is_accepted),
        [false, true, true, false, false]
    );
}

#[test]
fn output() {
    let run = |size| exec("a.scm", "(guard (e (#t 0)) (display \"12345\"))", &["--max-output", size]);
    assert_eq!(run("5"), ("finished".into(), "12345".into()));
    assert_eq!(run("4"), ("output-limit".into(), "1234".into()));
}

#[test]
fn time() {
    assert_eq!(exec("a.s", "R.PRINT 1", &["--timeout", "1000"]), ("finished".into(), "1".into()));
    assert_eq!(exec("a.s", "spin: JUMP spin", &["--timeout", "0.05"]).0, "time-limit");
    assert_eq!(
        exec("a.scm", "(exact-integer-sqrt (expt 7 100000000))", &["--timeout", "0.05"]).0,
        "time-limit"
    );
}

#[test]
fn time_runs_out_while_waiting_for_input_for_the_program_or_for_a_reader() {
    let scratch = Scratch::with(&[("in.s", "S.READ I32"), ("out.s", "again: R.PRINT 123456789\nJUMP again")]);
    for file in ["in.s", "-", "out.s"] {
        let mut command = scratch.command(&["exec", file, "--timeout", "0.3", "--report", "report.json"]);
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let _kept_open = child.stdin.take();
        assert_eq!(child.wait().unwrap().code(), Some(254), "{file}");
        assert_eq!(scratch.json("report.json")["outcome"], "time-limit");
        let mut message = String::new();
        child.stderr.unwrap().read_to_string(&mut message).unwrap();
        assert!(message.contains("--timeout"), "{file}: {message}");
    }
}

#[test]
fn the_size_of_a_file() {
    let scratch = Scratch::with(&[]);
    let message = |size| {
        File::create(scratch.path("a.halt")).unwrap().set_len(size).unwrap();
        scratch.run(&["exec", "a.halt"]).stderr
    };
    assert!(message(256 << 20).contains("byte 0"));
    assert!(message((256 << 20) + 1).contains("limit of 256 MiB"));
}

#[test]
fn the_exponent_of_an_exact_number_downwards() {
    let run = |text| Scratch::with(&[("a.scm", text)]).run(&["exec", "a.scm"]);
    assert_eq!(run("(floor #e1e-10000)").code, 0);
    assert!(run("(floor #e1e-10001)").stderr.contains("limit on its exponent is 10000"));
}

#[test]
fn the_values_of_an_instruction_that_is_not_assembled() {
    let build = |count: usize| {
        let mut code = ProgramBuilder::new();
        code.emit(Opcode::List, std::iter::repeat_n(Register::General(0).into(), 1 + count));
        code.finish()
    };
    assert!(build(65_000).is_ok());
    assert!(build(65_001).unwrap_err().to_string().contains("limit of 65000"));
}

#[test]
fn the_sum_of_large_stack_counts() {
    let run = |last: u32| {
        let text = format!("S.LIST 32\n{}S.LIST {last}", "S.LIST 50000\n".repeat(19));
        Scratch::with(&[("a.s", &text)]).run(&["asm", "a.s"])
    };
    assert_eq!(run(50_000).code, 0);
    assert!(run(50_001).stderr.contains("limit of 1000000"));
}

#[test]
fn the_points_and_the_exit_code_of_a_test() {
    let run = |config: &str, exit: &str| {
        Scratch::with(&[("a.s", "POP"), ("a.exit", exit), ("halt-test.toml", config)]).run(&["test", "."])
    };
    assert_eq!(run("points = 1000000", "255").code, 0);
    assert!(run("points = 1000001", "255").stderr.contains("from 0 to 1000000"));
    assert!(run("", "256").stdout.contains("from 0 to 255"));
}

#[test]
fn code_made_by_eval_counts_as_memory_and_is_freed() {
    let text = |keep| {
        format!(
            "(do ((i 0 (+ i 1)) (all '() (cons ({keep} (eval `(lambda () ,i))) all))) ((= i 500) (- (length all) 500)))"
        )
    };
    assert_eq!(exec("a.scm", &text("procedure?"), &["--memory", "256K"]).0, "finished");
    assert_eq!(exec("a.scm", &text("list"), &["--memory", "256K"]).0, "memory-limit");
}

#[test]
fn macros_made_by_eval_count_as_memory() {
    let text = |name| {
        let form = format!("`(define-syntax ,{name} (syntax-rules () ((_) ',(make-list 100 i))))");
        format!("(do ((i 0 (+ i 1))) ((= i 100) 0) (eval {form}))")
    };
    assert_eq!(exec("a.scm", &text("'same"), &["--memory", "256K"]).0, "finished");
    let fresh = "(string->symbol (number->string i))";
    assert_eq!(exec("a.scm", &text(fresh), &["--memory", "256K"]).0, "memory-limit");
}

#[test]
fn the_sandbox_reads_only_scheme_files_below_the_program() {
    let files = ["work/lib/in.scm", "work/notes.txt", "out.scm", "work-too/out.scm"].map(|name| (name, "7"));
    let scratch = Scratch::with(&files);
    let run = |text: &str| {
        scratch.write("work/a.scm", text);
        scratch.run(&["exec", "work/a.scm", "--sandbox"])
    };
    let assert_refused = |text: &str| {
        let ran = run(text);
        assert!(ran.code == 255 && ran.stderr.contains("sandbox"), "{text}: {ran:?}");
    };
    assert_eq!(run("(include \"lib/in.scm\")").code, 7);
    assert_eq!(run("(load \"lib/../lib/in.scm\") 8").code, 8);
    let absolute = scratch.path("out.scm");
    for path in
        ["notes.txt", "../out.scm", "../absent.scm", "../work-too/out.scm", absolute.to_str().unwrap()]
    {
        assert_refused(&format!("(include {path:?})"));
    }
    assert_refused("(load (string-append \"work/lib/\" \"in.scm\"))");
    assert_refused("(eval '(include \"work/lib/in.scm\"))");

    #[cfg(unix)]
    for (target, link, path) in
        [("../out.scm", "b.scm", "b.scm"), ("notes.txt", "c.scm", "c.scm"), ("..", "up", "up/out.scm")]
    {
        std::os::unix::fs::symlink(target, scratch.path("work").join(link)).unwrap();
        assert_refused(&format!("(include {path:?})"));
    }
}

#[test]
fn the_sandbox_does_not_tell_what_exists_outside() {
    let scratch = Scratch::with(&[("work/in.scm", "7")]);
    #[cfg_attr(not(unix), expect(unused_mut))]
    let mut programs = vec!["(include \"../other/out.scm\")", "(include \"../other/../work/in.scm\")"];
    #[cfg(unix)]
    for (target, link, program) in [
        ("..", "up", "(include \"up/other/out.scm\")"),
        ("..", "over", "(include \"over/other/../work/in.scm\")"),
        ("..", "above", "(include \"above/other/out.scm/a.scm\")"),
        ("../other/out.scm", "b.scm", "(load \"b.scm\")"),
        ("../other/out.scm", "c.sld", "(import (c))"),
    ] {
        std::os::unix::fs::symlink(target, scratch.path("work").join(link)).unwrap();
        programs.push(program);
    }
    let run = |text: &&str| {
        scratch.write("work/a.scm", text);
        let ran = scratch.run(&["exec", "work/a.scm", "--sandbox"]);
        assert!(ran.code == 255 && ran.stderr.contains("sandbox"), "{text}: {ran:?}");
        ran.stderr
    };
    let while_absent: Vec<String> = programs.iter().map(run).collect();
    scratch.write("other/out.scm", "8");
    assert_eq!(programs.iter().map(run).collect::<Vec<_>>(), while_absent);

    scratch.write("work/a.scm", "(include \"../work/in.scm\")");
    assert_eq!(scratch.run(&["exec", "work/a.scm", "--sandbox"]).code, 7);
}

#[test]
fn the_sandbox_quotes_no_file_that_a_program_only_names() {
    let scratch = Scratch::with(&[("a.s", ".file \"answers\"\n.line 1\nPOP"), ("answers", "forty-two")]);
    assert!(scratch.run(&["exec", "a.s"]).stderr.contains("forty-two"));
    assert!(!scratch.run(&["exec", "a.s", "--sandbox"]).stderr.contains("forty-two"));
}
