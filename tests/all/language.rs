//! Runs the programs under `tests/scheme` and `tests/asm`, which say in comments what they must do.
//!
//! | Mark | Meaning |
//! |---|---|
//! | `;=> TEXT`, at the start of a line or after code | the next line of output |
//! | `;exit N` | the exit code, if it is not 0 |
//! | `;stderr TEXT` | a piece of the message |
//! | `;stdin TEXT` | the next line of input |
//! | `;options WORDS` | more options for `halt exec` |
//!
//! Each runs on both engines, under `--gc-stress` and `--no-optimise`, and after `compile` or `asm`. Files under a folder named
//! `support` are not run. `HALT_TEST=text cargo test language` runs those whose path holds that text.

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::{env, fs, thread};

use crate::scratch::{Ran, Scratch};

/// The first run has a time limit, in case the program loops by mistake.
const FIRST_WAY: &[&str] = &["--engine", "reference", "--timeout", "60"];
const OTHER_WAYS: [&[&str]; 2] = [&["--engine", "fast"], &["--gc-stress"]];

#[test]
fn scheme() {
    run_all("scheme", "scm", "compile");
}

#[test]
fn assembly() {
    run_all("asm", "s", "asm");
}

fn run_all(folder: &str, extension: &str, builder: &str) {
    let mut paths = Vec::new();
    find(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(folder), extension, &mut paths);
    assert!(!paths.is_empty());
    let filter = env::var("HALT_TEST").unwrap_or_default();
    paths.retain(|path| path.to_string_lossy().contains(&filter));

    let (waiting, failures) = (Mutex::new(paths.iter()), Mutex::new(Vec::new()));
    let next = || waiting.lock().unwrap().next();
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some(path) = next() {
                    if let Err(failure) = Test::read(path).run(builder) {
                        failures.lock().unwrap().push(format!("{}: {failure}", path.display()));
                    }
                }
            });
        }
    });
    let mut failures = failures.into_inner().unwrap();
    failures.sort();
    assert!(
        failures.is_empty(),
        "{} of {} failed\n\n{}\n",
        failures.len(),
        paths.len(),
        failures.join("\n\n")
    );
}

fn find(folder: &Path, extension: &str, found: &mut Vec<PathBuf>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() && !path.ends_with("support") {
            find(&path, extension, found);
        } else if path.extension().is_some_and(|it| it == extension) {
            found.push(path);
        }
    }
}

#[derive(Default)]
struct Test {
    path: String,
    /// Each line of output, with the number of the line that expects it.
    stdout: Vec<(usize, String)>,
    exit: i32,
    stderr: Vec<String>,
    stdin: String,
    options: Vec<String>,
}

impl Test {
    fn read(path: &Path) -> Test {
        let mut test = Test { path: path.to_str().unwrap().into(), ..Test::default() };
        for (number, line) in (1..).zip(halt_vm::decode_source(&fs::read(path).unwrap()).lines()) {
            match line.split_once(' ').unwrap_or((line, "")) {
                (";=>", text) => test.stdout.push((number, text.into())),
                (";exit", code) => test.exit = code.trim().parse().unwrap(),
                (";stderr", text) => test.stderr.push(text.into()),
                (";stdin", text) => test.stdin += &format!("{text}\n"),
                (";options", words) => test.options.extend(words.split_whitespace().map(String::from)),
                _ if line.ends_with(" ;=>") => test.stdout.push((number, String::new())),
                _ => test.stdout.extend(line.split_once(" ;=> ").map(|(_, text)| (number, text.into()))),
            }
        }
        test
    }

    fn run(&self, builder: &str) -> Result<(), String> {
        if self.stdout.is_empty() && self.exit == 0 {
            return Err("it expects nothing: give it a `;=>` or an `;exit` mark".into());
        }
        let (ran, report) = self.exec(&self.path, FIRST_WAY)?;
        if let Some(missing) = self.stderr.iter().find(|piece| !ran.stderr.contains(*piece)) {
            return Err(format!("the message lacks {missing:?}:\n{}", ran.stderr));
        }
        for way in OTHER_WAYS {
            let (other, other_report) =
                self.exec(&self.path, way).map_err(|why| format!("with {way:?}, {why}"))?;
            let (steps, other_steps) = (&report["steps"], &other_report["steps"]);
            if steps != other_steps {
                return Err(format!("it takes {steps} steps, but {other_steps} with {way:?}"));
            }
            if ran.stderr != other.stderr {
                return Err(format!(
                    "the message is\n{}but with {way:?} it is\n{}",
                    ran.stderr, other.stderr
                ));
            }
        }

        if builder == "compile" {
            self.exec(&self.path, &["--no-optimise"]).map_err(|why| format!("with --no-optimise, {why}"))?;
        }

        let scratch = Scratch::with(&[]);
        let fold_case = self.options.iter().map(String::as_str).filter(|&option| option == "--fold-case");
        let arguments: Vec<&str> =
            [builder, &self.path, "-o", "built.halt"].into_iter().chain(fold_case).collect();
        let built = scratch.run(&arguments);
        match (report["outcome"] == "invalid-source", built.code) {
            (true, 1) => Ok(()),
            (false, 0) => match self.exec(scratch.path("built.halt").to_str().unwrap(), &[]) {
                Ok(_) => Ok(()),
                Err(why) => Err(format!("after `{builder}`, {why}")),
            },
            (_, code) => Err(format!("`{builder}` exits with {code}:\n{}", built.stderr)),
        }
    }

    /// Runs it once, in an empty folder, and checks the output and the exit code.
    fn exec(&self, path: &str, way: &[&str]) -> Result<(Ran, serde_json::Value), String> {
        let scratch = Scratch::with(&[]);
        let mut arguments = vec!["exec", path, "--report", "report.json"];
        arguments.extend(way.iter().copied().chain(self.options.iter().map(String::as_str)));
        let ran = scratch.run_with_input(&arguments, &self.stdin);

        let mut printed = ran.stdout.lines();
        let mut problems = Vec::new();
        for (number, expected) in &self.stdout {
            let Some(line) = printed.next() else {
                problems.push(format!("line {number} expects {expected:?}, but the output has ended"));
                break;
            };
            problems.extend(
                (line != expected).then(|| format!("line {number} expects {expected:?}, not {line:?}")),
            );
        }
        problems.extend(printed.next().map(|line| format!("no line expects {line:?}")));
        problems.extend(
            (ran.code != self.exit).then(|| format!("it exits with {}, not {}", ran.code, self.exit)),
        );
        if !problems.is_empty() {
            problems.truncate(8);
            return Err(format!("{}\n{}", problems.join("\n"), ran.stderr));
        }
        Ok((ran, scratch.json("report.json")))
    }
}
