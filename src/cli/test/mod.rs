//! `halt test`: runs the programs under a folder, and compares what they do with the files beside them.

mod config;
mod judge;
mod settings;
mod worker;

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::string::String;
use std::sync::{Mutex, mpsc};
use std::{format, thread, vec::Vec};

use anstream::{AutoStream, ColorChoice};

use self::config::Config;
use self::judge::Judge;
use self::settings::Settings;
use super::input::Language;
use super::{message, output};
use crate::tools::grader::report::{self, Format};
use crate::tools::grader::suite::{self, COMPANIONS, Test};
use crate::tools::grader::{process, verdict::Verdict};
use crate::{Error, ErrorKind};

const SOME_FAILED: u8 = 1;
const NO_RESULTS: u8 = 2;
const ENDED_BY_CTRL_C: u8 = 130;

const AFTER_HELP: &str = "\
A test is a program with NAME.out or NAME.exit beside it. It gets NAME.in as its input.

Exit codes:
  0  every test passed
  1  a test failed
  2  there is no test, an option is wrong, or the report cannot be written";

#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Arguments {
    /// The folder of tests, or one program
    #[arg(value_name = "DIR")]
    root: PathBuf,
    /// Write what each program prints to its .out file, unless it fails
    #[arg(long)]
    bless: bool,
    /// Read options from this file [default: DIR/halt-test.toml]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// Be the process that runs one program for another `halt test`
    #[arg(long, hide = true)]
    worker: bool,
    #[command(flatten)]
    settings: Settings,
}

pub fn run(arguments: &Arguments) -> u8 {
    let result = if arguments.worker { worker::serve(&arguments.root).map(|()| 0) } else { grade(arguments) };
    result.unwrap_or_else(|error| {
        message::show(&error, None);
        NO_RESULTS
    })
}

fn grade(arguments: &Arguments) -> Result<u8, Error> {
    let config = Config::find(&arguments.root, arguments.config.as_deref())?;
    let settings = arguments.settings.clone().or(&config.settings);
    let tests = find_tests(arguments, &settings)?;
    if arguments.root.is_dir() {
        config.warn_of_idle_patterns(&tests);
    }
    let target = settings.output.as_deref().unwrap_or(Path::new("-"));
    if target.is_file() {
        let companions = tests.iter().flat_map(|test| COMPANIONS.map(|extension| test.companion(extension)));
        let programs = tests.iter().map(|test| test.program.clone());
        let mut inputs = programs.chain(companions.flatten()).chain(config.path.clone());
        inputs.try_for_each(|input| output::refuse_overwrite(target, &input))?;
    }

    // Without the handler Ctrl-C still works, but leaves a compiler to end by itself.
    let _ = ctrlc::set_handler(process::cancel);
    let judge = Judge { command_line: &arguments.settings, config: &config, blesses: arguments.bless };
    let verdicts = judge_all(&tests, &judge, settings.jobs())?;
    if process::is_cancelled() {
        message::say("interrupted");
        return Ok(ENDED_BY_CTRL_C);
    }
    write_report(&verdicts, settings.format.unwrap_or(Format::Human), target)?;
    Ok(if report::failures(&verdicts) == 0 { 0 } else { SOME_FAILED })
}

fn find_tests(arguments: &Arguments, settings: &Settings) -> Result<Vec<Test>, Error> {
    let misuse = |message: String| Error::plain(ErrorKind::Misuse, message);
    let is_native =
        |extension: &&String| Language::of_extension(&Path::new("a").with_extension(extension)).is_some();
    if let (None, Some(foreign)) = (&settings.compiler, settings.extensions.iter().find(|it| !is_native(it)))
    {
        return Err(misuse(format!(".{foreign} files need a compiler"))
            .with_help("name it, as in --compiler 'python3 tinyc.py {source}'"));
    }

    let has_extension =
        |path: &Path, wanted: &str| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(wanted));
    let is_program = |path: &Path| match &settings.extensions[..] {
        [] => Language::of_extension(path).is_some(),
        extensions => extensions.iter().any(|extension| has_extension(path, extension)),
    };
    let mut tests = suite::find(&arguments.root, is_program).map_err(|(path, error)| {
        misuse(format!("cannot read {}: {}", path.display(), output::cause(&error)))
    })?;
    let help = match (tests.first(), &settings.extensions[..]) {
        (Some(test), _) => {
            format!("{} needs a .out or .exit file beside it; --bless writes .out files", test.name)
        }
        (None, []) => {
            "it has no assembly, Scheme or .halt file; for other files, give --compiler and --ext".into()
        }
        (None, extensions) => format!("it has no .{} file", extensions.join(" or .")),
    };
    // A library prints nothing, so it is no test unless somebody has made it one.
    tests.retain(|test| test.has_expectations() || arguments.bless && !has_extension(&test.program, "sld"));
    if tests.is_empty() {
        return Err(misuse(format!("found no test in {}", arguments.root.display())).with_help(help));
    }
    Ok(tests)
}

/// The verdicts in the order of the tests, however the threads run.
fn judge_all(tests: &[Test], judge: &Judge, jobs: usize) -> Result<Vec<Verdict>, Error> {
    let groups = Mutex::new(tests.chunk_by(|a, b| a.stem() == b.stem()).enumerate());
    let next_group = || groups.lock().ok()?.next().filter(|_| !process::is_cancelled());
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        for job in 0..jobs.min(tests.len()) {
            let sender = sender.clone();
            let started = thread::Builder::new().spawn_scoped(scope, move || {
                while let Some((index, group)) = next_group() {
                    sender.send((index, judge.group(group))).expect("the receiver outlasts every sender");
                }
            });
            match started {
                Err(error) if job == 0 => Err(format!("cannot start a thread: {}", output::cause(&error)))?,
                Err(_) => break,
                Ok(_) => {}
            }
        }
        drop(sender);

        let (mut results, mut done, mut failed) = (Vec::new(), 0, 0);
        show_progress(&format!("0 of {} tests", tests.len()));
        for (index, verdicts) in receiver {
            (done, failed) = (done + verdicts.len(), failed + report::failures(&verdicts));
            show_progress(&format!("{done} of {} tests, {failed} failed", tests.len()));
            results.push((index, verdicts));
        }
        show_progress("");
        results.sort_by_key(|(index, _)| *index);
        Ok(results.into_iter().flat_map(|(_, verdicts)| verdicts).collect())
    })
}

/// Writes over the line on a terminal, with no escape codes.
fn show_progress(text: &str) {
    if io::stderr().is_terminal() {
        // With the stream closed, there is nobody to tell.
        let _ = io::stderr().write_all(format!("\r{text:40}\r{text}").as_bytes());
    }
}

fn write_report(verdicts: &[Verdict], format: Format, target: &Path) -> Result<(), Error> {
    let mut text = format.write(verdicts);
    let is_shown = output::is_standard_stream(target);
    if is_shown && format == Format::Human && AutoStream::choice(&io::stdout()) != ColorChoice::Never {
        // The exit code tells the result even if the terminal has gone.
        let _ = anstream::stdout().write_all(text.as_bytes());
        return Ok(());
    }
    if format == Format::Human {
        text = anstream::adapter::strip_str(&text).to_string();
    }
    output::write(target, text.as_bytes())?;
    if !is_shown {
        message::say(&report::summary(verdicts));
    }
    Ok(())
}
