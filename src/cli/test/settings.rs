//! The options of `halt test` that both the command line and `halt-test.toml` can give, and their defaults.

use std::path::PathBuf;
use std::time::Duration;
use std::{format, string::String, thread, vec::Vec};

use crate::cli::options::{parse_memory, parse_seconds, parse_size};
use crate::tools::grader::compiler::Compiler;
use crate::tools::grader::report::Format;
use crate::tools::grader::suite::COMPANIONS;
use crate::tools::grader::verdict::{Marking, VISIBILITIES};

#[derive(Clone, Default, clap::Args)]
pub struct Settings {
    /// How many tests run at once [default: the number of cores]
    #[arg(short, long, value_name = "N", value_parser = parse_jobs)]
    pub jobs: Option<usize>,
    /// The form of the report [default: human]
    #[arg(long)]
    pub format: Option<Format>,
    /// Write the report to this file
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,

    /// Compile each program first, as in 'python3 tinyc.py {source}'. The code is its standard output, or
    /// the file {out} if it names that. This command is NOT sandboxed
    #[arg(long, value_name = "COMMAND", value_parser = Compiler::parse, help_heading = "Compiler")]
    pub compiler: Option<Compiler>,
    /// The programs' extension; may be repeated [default: those that `halt exec` knows]
    #[arg(long = "ext", value_name = "EXT", value_parser = parse_extension, help_heading = "Compiler")]
    pub extensions: Vec<String>,
    /// The compiler's time for each program [default: as --timeout]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, help_heading = "Compiler")]
    pub compiler_timeout: Option<Duration>,

    /// The instructions of each program [default: 1000000000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    pub max_steps: Option<u64>,
    /// Its stack and heap together [default: 256M]
    #[arg(long, value_name = "SIZE", value_parser = parse_memory, help_heading = "Limits")]
    pub memory: Option<u64>,
    /// Its output [default: 16M]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = "Limits")]
    pub max_output: Option<u64>,
    /// Its time on the clock [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds, help_heading = "Limits")]
    pub timeout: Option<Duration>,

    #[arg(skip)]
    pub points: Option<f64>,
    #[arg(skip)]
    pub visibility: Option<&'static str>,
}

/// What one program may use.
#[derive(Clone, Copy)]
pub struct Limits {
    pub steps: u64,
    pub memory: u64,
    pub output: u64,
    pub time: Duration,
}

impl Settings {
    /// These settings, with what they leave open taken from `other`.
    pub fn or(self, other: &Settings) -> Settings {
        let other = other.clone();
        Settings {
            jobs: self.jobs.or(other.jobs),
            format: self.format.or(other.format),
            output: self.output.or(other.output),
            compiler: self.compiler.or(other.compiler),
            extensions: if self.extensions.is_empty() { other.extensions } else { self.extensions },
            compiler_timeout: self.compiler_timeout.or(other.compiler_timeout),
            max_steps: self.max_steps.or(other.max_steps),
            memory: self.memory.or(other.memory),
            max_output: self.max_output.or(other.max_output),
            timeout: self.timeout.or(other.timeout),
            points: self.points.or(other.points),
            visibility: self.visibility.or(other.visibility),
        }
    }

    pub fn jobs(&self) -> usize {
        self.jobs.unwrap_or_else(|| thread::available_parallelism().map_or(1, usize::from))
    }

    pub fn limits(&self) -> Limits {
        Limits {
            steps: self.max_steps.unwrap_or(1_000_000_000),
            memory: self.memory.unwrap_or(256 << 20),
            output: self.max_output.unwrap_or(16 << 20),
            time: self.timeout.unwrap_or(Duration::from_secs(10)),
        }
    }

    pub fn compiler_time(&self) -> Duration {
        self.compiler_timeout.unwrap_or(self.limits().time)
    }

    pub fn marking(&self) -> Marking {
        Marking { points: self.points.unwrap_or(1.0), visibility: self.visibility.unwrap_or(VISIBILITIES[0]) }
    }
}

/// Each job holds several pipes and threads. More than this would use up what a system allows by default,
/// and make good tests fail.
const MOST_JOBS: usize = 64;

pub fn parse_jobs(text: &str) -> Result<usize, String> {
    let jobs = text.parse().ok().filter(|&jobs: &usize| jobs > 0);
    jobs.map(|jobs| jobs.min(MOST_JOBS)).ok_or("give a whole number above 0".into())
}

pub fn parse_extension(text: &str) -> Result<String, String> {
    let extension = text.strip_prefix('.').unwrap_or(text).to_ascii_lowercase();
    if extension.is_empty() || extension.contains(['.', '/', '\\', '*', ',']) {
        return Err("give what follows the last dot of a program's name, such as tiny".into());
    }
    if COMPANIONS.contains(&extension.as_str()) {
        return Err(format!("a .{extension} file goes beside a program, so it cannot be one"));
    }
    Ok(extension)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn jobs_are_from_1_to_64() {
        assert_eq!(
            ["0", "1", "64", "65"].map(|text| parse_jobs(text).ok()),
            [None, Some(1), Some(64), Some(64)]
        );
    }
}
