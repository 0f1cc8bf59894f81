//! The command of `--compiler`. It is split into words before any file name goes in, and no shell runs it.

use std::ffi::{OsStr, OsString};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, format, io, string::String, vec::Vec};

use super::process::{self, Bounds, Ending};
use super::text;
use super::verdict::{Failure, Stage};
use crate::vm::size_text;

const SOURCE: &str = "{source}";
const OUT: &str = "{out}";
const SHELL_OPERATORS: [&str; 9] = ["|", "||", "&", "&&", ";", "<", ">", ">>", "2>&1"];
/// For the compiler's two streams together, and for its file.
const MOST_BYTES: u64 = 64 << 20;

#[derive(Clone)]
pub struct Compiler {
    /// Never empty.
    words: Vec<String>,
}

impl Compiler {
    pub fn parse(command: &str) -> Result<Compiler, String> {
        let words = split(command).ok_or("a quote is not closed, or the command ends in a backslash")?;
        if let Some(operator) = words.iter().find(|word| SHELL_OPERATORS.contains(&word.as_str())) {
            return Err(format!(
                "no shell runs this command, so `{operator}` cannot work; use {OUT} or a script"
            ));
        }
        if words.is_empty() {
            return Err(format!("give a command, such as 'python3 tinyc.py {SOURCE}'"));
        }
        Ok(Compiler { words })
    }

    /// The assembly or bytes that it makes of the file `source`, whose contents are `contents`.
    pub fn compile(&self, source: &Path, contents: Vec<u8>, time: Duration) -> Result<Vec<u8>, Failure> {
        let folder = self.names(OUT).then(tempfile::tempdir).transpose();
        let folder = folder.map_err(|error| failure(format!("cannot make a folder for {OUT}: {error}")))?;
        let out = folder.as_ref().map_or(PathBuf::new(), |folder| folder.path().join("out.s"));

        let input = if self.names(SOURCE) { Vec::new() } else { contents };
        let has_overflowed = &|| fs::metadata(&out).is_ok_and(|file| file.len() > MOST_BYTES);
        let bounds = Bounds { time, bytes: MOST_BYTES, has_overflowed };
        let finished = (self.command(source, &out).and_then(|command| process::run(command, input, &bounds)))
            .map_err(|error| self.cannot_start(&error))?;

        let mut failure = failure(match finished.ending {
            Ending::Exited(status) if status.success() && folder.is_none() => return Ok(finished.output),
            Ending::Exited(status) if status.success() => match out.is_file().then(|| fs::read(&out)) {
                Some(Ok(code)) => return Ok(code),
                Some(Err(error)) => format!("cannot read what it wrote to {OUT}: {error}"),
                None => format!("it wrote no file at {OUT}"),
            },
            Ending::Exited(status) => match status.code() {
                Some(code) => format!("it exited with the code {code}"),
                None => format!("it was ended by {status}"),
            },
            Ending::OutOfTime => {
                format!("it reached the time limit of {} s (--compiler-timeout)", time.as_secs_f64())
            }
            Ending::Flooded => format!("it wrote more than the limit of {}", size_text(MOST_BYTES)),
        });
        match finished.errors.trim_ascii() {
            [] => failure.add_section("its standard output", text::lines(&finished.output)),
            _ => failure.add_section("its standard error", text::lines(&finished.errors)),
        }
        Err(failure)
    }

    /// A line for a person to type, which compiles `source` to `out`.
    pub fn shell_line(&self, source: &Path, out: &Path) -> String {
        let mut words: Vec<_> = self.words.iter().map(|word| shell_word(fill(word, source, out))).collect();
        words.extend((!self.names(SOURCE)).then(|| format!("< {}", shell_word(source))));
        words.extend((!self.names(OUT)).then(|| format!("> {}", shell_word(out))));
        words.join(" ")
    }

    fn names(&self, placeholder: &str) -> bool {
        self.words.iter().any(|word| word.contains(placeholder))
    }

    fn command(&self, source: &Path, out: &Path) -> io::Result<Command> {
        let mut command = Command::new(match self.words[0].as_str() {
            // A search of PATH might find the command that shuts the system down.
            "halt" => env::current_exe()?.into(),
            program => fill(program, source, out),
        });
        command.args(self.words[1..].iter().map(|word| fill(word, source, out)));
        Ok(command)
    }

    fn cannot_start(&self, error: &io::Error) -> Failure {
        let program = text::line(self.words[0].as_bytes());
        failure(match error.kind() {
            io::ErrorKind::NotFound if Path::new(&self.words[0]).is_file() => {
                format!("cannot start `{program}`: give its path, as in ./{program}, and check its #! line")
            }
            io::ErrorKind::NotFound => format!("cannot start `{program}`: there is no such command"),
            _ => format!("cannot start `{program}`: {error}"),
        })
    }
}

/// Splits at spaces and quotes, as a POSIX shell does. On Windows a backslash escapes nothing: paths need it.
fn split(command: &str) -> Option<Vec<String>> {
    if cfg!(windows) {
        // No argument can hold a NUL, so that is free to stand in.
        let words = shlex::split(&command.replace('\\', "\0"))?;
        return Some(words.iter().map(|word| word.replace('\0', "\\")).collect());
    }
    shlex::split(command)
}

fn failure(cause: String) -> Failure {
    Failure::new(Stage::Compile, cause)
}

/// Puts the paths in. They are not searched for placeholders themselves.
fn fill(word: &str, source: &Path, out: &Path) -> OsString {
    let around_out =
        |part: &str| part.split(OUT).map(OsStr::new).collect::<Vec<_>>().join(as_operand(out).as_os_str());
    word.split(SOURCE).map(around_out).collect::<Vec<_>>().join(as_operand(source).as_os_str())
}

/// The path in a form that no command takes for an option.
pub fn as_operand(path: &Path) -> PathBuf {
    let is_like_option = path.as_os_str().as_encoded_bytes().starts_with(b"-");
    if is_like_option { Path::new(".").join(path) } else { path.into() }
}

/// A word as a person would type it to a shell.
pub fn shell_word(word: impl AsRef<OsStr>) -> String {
    let word = text::visible(word.as_ref().as_encoded_bytes());
    if cfg!(windows) {
        // Only double quotes work in both cmd and PowerShell, and in neither does a backslash need any.
        let is_plain =
            !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || r"\/:._-+=".contains(c));
        return if is_plain { word } else { format!("\"{}\"", word.replace('"', "\"\"")) };
    }
    shlex::try_quote(&word).map_or(word.clone(), String::from)
}

/// Whether a compiler's output is a `.halt` file, with or without a header, and not assembly.
pub fn is_bytes(code: &[u8]) -> bool {
    matches!(code, [b'H', b'A', b'L', b'T', 0..=8, ..] | [b'(', ..]) || crate::format::read(code).is_ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn command(text: &str, source: &str) -> Command {
        Compiler::parse(text).unwrap().command(Path::new(source), Path::new("o")).unwrap()
    }

    #[test]
    fn a_file_name_stays_one_word() {
        let command = command("cc 'a b' {source} --out={out}", "x $(y) '{out}'");
        assert!(command.get_args().eq(["a b", "x $(y) '{out}'", "--out=o"]));
    }

    #[test]
    fn backslashes_and_quotes_follow_the_system() {
        let compiler = Compiler::parse(r#"py tools\cc.py "my files\lib" {source}"#).unwrap();
        let expected = match cfg!(windows) {
            true => r#"py tools\cc.py "my files\lib" "a b" > o"#,
            false => r#"py toolscc.py "my files\\lib" 'a b' > o"#,
        };
        assert_eq!(compiler.shell_line(Path::new("a b"), Path::new("o")), expected);
    }

    #[test]
    fn our_own_name_is_never_searched_for() {
        assert_eq!(command("halt asm {source}", "a.s").get_program(), env::current_exe().unwrap());
    }
}
