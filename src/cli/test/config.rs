//! Reads `halt-test.toml`. A value is parsed as the option of the same name is, and an error has its place.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::string::{String, ToString};
use std::{format, vec, vec::Vec};

use annotate_snippets::Level;
use clap::ValueEnum;
use glob::Pattern;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::settings::{Settings, parse_extension, parse_jobs};
use crate::cli::options::{parse_memory, parse_seconds, parse_size};
use crate::cli::{input, message};
use crate::diagnostic::nearest;
use crate::tools::grader::compiler::Compiler;
use crate::tools::grader::report::Format;
use crate::tools::grader::suite::Test;
use crate::tools::grader::verdict::VISIBILITIES;
use crate::{Diagnostic, Error, ErrorKind, Location, decode_source};

const FILE_NAME: &str = "halt-test.toml";
const MOST_POINTS: f64 = 1e6;

/// The keys that only the top of the file may have, and those that a `[[tests]]` table may have too.
const SUITE_KEYS: [&str; 6] = ["compiler", "ext", "format", "jobs", "output", "tests"];
const TEST_KEYS: [&str; 7] =
    ["compiler-timeout", "max-output", "max-steps", "memory", "points", "timeout", "visibility"];

#[derive(Default)]
pub struct Config {
    pub path: Option<PathBuf>,
    pub settings: Settings,
    rules: Vec<Rule>,
}

/// A `[[tests]]` table.
struct Rule {
    pattern: Pattern,
    location: Location,
    settings: Settings,
}

impl Rule {
    fn covers(&self, test: &Test) -> bool {
        let bare_name = test.name.rsplit_once('.').map_or("", |(bare, _)| bare);
        self.pattern.matches(&test.name) || self.pattern.matches(bare_name)
    }
}

impl Config {
    /// Reads the file that was `named`, or else the one in the folder of tests, if it has one.
    pub fn find(root: &Path, named: Option<&Path>) -> Result<Config, Error> {
        let folder = root.parent().filter(|_| root.is_file()).unwrap_or(root);
        let usual = Some(folder.join(FILE_NAME)).filter(|path| path.symlink_metadata().is_ok());
        let Some(path) = named.map(PathBuf::from).or(usual) else { return Ok(Config::default()) };
        let text = decode_source(&input::read_bytes(&path)?);
        let config = Reader { name: &input::name_of(&path), text: &text }.config()?;
        Ok(Config { path: Some(path), ..config })
    }

    /// A later table wins over an earlier one, and any over the top of the file.
    pub fn settings_for(&self, test: &Test) -> Settings {
        let rules = self.rules.iter().filter(|rule| rule.covers(test));
        rules.fold(self.settings.clone(), |settings, rule| rule.settings.clone().or(&settings))
    }

    /// A misspelt pattern would give wrong marks, or show tests that should be hidden.
    pub fn warn_of_idle_patterns(&self, tests: &[Test]) {
        for rule in self.rules.iter().filter(|rule| !tests.iter().any(|test| rule.covers(test))) {
            let warning = Diagnostic::new("this pattern matches no test", Some(rule.location.clone()))
                .with_help(format!("a test's name is its path below the folder, such as {}", tests[0].name));
            message::say(&message::render(Level::WARNING, &warning, None, None, None));
        }
    }
}

struct Reader<'a> {
    name: &'a str,
    text: &'a str,
}

type Value<'a> = Spanned<DeValue<'a>>;

impl Reader<'_> {
    fn config(&self) -> Result<Config, Error> {
        let table = DeTable::parse(self.text)
            .map_err(|error| self.error(error.span().unwrap_or(0..0), error.message()))?;
        let mut config = Config::default();
        for (key, value) in table.get_ref() {
            let settings = &mut config.settings;
            match self.key(key.get_ref(), key.span(), &SUITE_KEYS)? {
                "compiler" => settings.compiler = Some(self.parse(value, Compiler::parse)?),
                "ext" => {
                    let list =
                        value.get_ref().as_array().map_or(std::slice::from_ref(value), |list| &list[..]);
                    let extensions = list.iter().map(|item| self.parse(item, parse_extension));
                    settings.extensions = extensions.collect::<Result<_, _>>()?;
                }
                "format" => settings.format = Some(self.parse(value, parse_format)?),
                "jobs" => settings.jobs = Some(self.parse(value, parse_jobs)?),
                "output" => settings.output = Some(self.parse(value, |text| Ok(text.into()))?),
                "tests" => {
                    let tables = value.get_ref().as_array().ok_or_else(|| self.no_rule(key.span()))?;
                    config.rules = tables.iter().map(|table| self.rule(table)).collect::<Result<_, _>>()?;
                }
                key => self.set(settings, key, value)?,
            }
        }
        Ok(config)
    }

    fn rule(&self, table: &Value) -> Result<Rule, Error> {
        let (mut pattern, mut settings) = (None, Settings::default());
        for (key, value) in table.get_ref().as_table().into_iter().flatten() {
            match self.key(key.get_ref(), key.span(), &["match"])? {
                "match" => pattern = Some((self.parse(value, parse_pattern)?, self.locate(value.span()))),
                key => self.set(&mut settings, key, value)?,
            }
        }
        let (pattern, location) = pattern.ok_or_else(|| self.no_rule(table.span()))?;
        Ok(Rule { pattern, location, settings })
    }

    /// `key` is one of [`TEST_KEYS`].
    fn set(&self, settings: &mut Settings, key: &str, value: &Value) -> Result<(), Error> {
        match key {
            "compiler-timeout" => settings.compiler_timeout = Some(self.parse(value, parse_seconds)?),
            "max-output" => settings.max_output = Some(self.parse(value, parse_size)?),
            "max-steps" => settings.max_steps = Some(self.parse(value, parse_steps)?),
            "memory" => settings.memory = Some(self.parse(value, parse_memory)?),
            "points" => settings.points = Some(self.parse(value, parse_points)?),
            "timeout" => settings.timeout = Some(self.parse(value, parse_seconds)?),
            _ => settings.visibility = Some(self.parse(value, parse_visibility)?),
        }
        Ok(())
    }

    /// The key among [`TEST_KEYS`] and `others` that is written so, with `-` or with `_`.
    fn key(&self, written: &str, span: Range<usize>, others: &[&'static str]) -> Result<&'static str, Error> {
        let (known, key) = ([others, &TEST_KEYS].concat(), written.replace('_', "-"));
        known.iter().copied().find(|known| *known == key).ok_or_else(|| {
            let help = match nearest(&key, known.iter().copied()) {
                _ if SUITE_KEYS.contains(&key.as_str()) => "move it above the first [[tests]]".into(),
                _ if key == "bless" => "give --bless on the command line".into(),
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("the keys here are {}", known.join(", ")),
            };
            self.error(span, &format!("`{written}` is not a key that can stand here")).with_help(help)
        })
    }

    fn parse<T>(&self, value: &Value, parser: impl Fn(&str) -> Result<T, String>) -> Result<T, Error> {
        let parsed = match value.get_ref() {
            DeValue::String(text) => parser(text),
            DeValue::Float(number) => parser(number.as_str()),
            DeValue::Integer(number) => match i128::from_str_radix(number.as_str(), number.radix()) {
                Ok(number) => parser(&number.to_string()),
                Err(_) => Err("it is too large".into()),
            },
            _ => Err("give a number, or text in quotes".into()),
        };
        parsed.map_err(|help| self.error(value.span(), "this value is not valid").with_help(help))
    }

    fn no_rule(&self, span: Range<usize>) -> Error {
        self.error(span, "this does not say which tests it is for")
            .with_help("write a line [[tests]], and under it one such as match = \"hidden/*\"")
    }

    fn error(&self, span: Range<usize>, message: &str) -> Error {
        Error::new(ErrorKind::Misuse, vec![Diagnostic::new(message, Some(self.locate(span)))])
    }

    fn locate(&self, span: Range<usize>) -> Location {
        let before = &self.text[..self.text.floor_char_boundary(span.start)];
        let count = |text: &str| text.chars().count() as u32;
        Location {
            file: self.name.into(),
            line: before.split('\n').count() as u32,
            column: before.rsplit('\n').next().map_or(0, count) + 1,
            width: self.text.get(span).map_or(0, count).max(1),
            source: Some(self.text.into()),
        }
    }
}

fn parse_format(text: &str) -> Result<Format, String> {
    Format::from_str(text, false).map_err(|_| "give human, tap, junit or gradescope".into())
}

fn parse_pattern(text: &str) -> Result<Pattern, String> {
    Pattern::new(text).map_err(|error| error.msg.into())
}

fn parse_steps(text: &str) -> Result<u64, String> {
    text.parse().map_err(|_| "give a whole number of steps, such as 1_000_000".into())
}

fn parse_points(text: &str) -> Result<f64, String> {
    let points = text.parse().ok().filter(|points| (0.0..=MOST_POINTS).contains(points));
    points.ok_or(format!("give a number from 0 to {MOST_POINTS}"))
}

fn parse_visibility(text: &str) -> Result<&'static str, String> {
    VISIBILITIES
        .into_iter()
        .find(|word| *word == text)
        .ok_or(format!("give one of {}", VISIBILITIES.join(", ")))
}
