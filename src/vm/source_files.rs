//! Gives the expander the files that `import`, `include` and `load` name, within the sandbox's rules.

use alloc::format;
use alloc::string::{String, ToString};

use crate::diagnostic::SourceFile;
use crate::machine::host::{Host, HostError};
use crate::scheme::Files;

const SEPARATORS: &[char] = if cfg!(windows) { &['/', '\\'] } else { &['/'] };
const SCHEME_EXTENSIONS: [&str; 3] = ["scm", "ss", "sld"];

/// Which files may be read.
#[derive(Clone, Copy)]
pub enum Access<'a> {
    Any,
    /// Scheme files in or below this folder, which is empty or ends in a separator.
    Below(&'a str),
    Nothing,
}

impl<'a> Access<'a> {
    /// What a program with this name may read while it is compiled. A name like `<stdin>` is in no folder.
    pub fn of_program(name: &'a str, sandbox: bool) -> Access<'a> {
        match sandbox {
            false => Access::Any,
            true if name.starts_with('<') => Access::Nothing,
            true => Access::Below(&name[..name.rfind(SEPARATORS).map_or(0, |last| last + 1)]),
        }
    }

    /// What a running program may read.
    pub fn at_run_time(sandbox: bool) -> Access<'a> {
        if sandbox { Access::Nothing } else { Access::Any }
    }
}

pub struct SourceFiles<'a> {
    pub host: &'a mut dyn Host,
    pub access: Access<'a>,
}

impl Files for SourceFiles<'_> {
    fn read(&mut self, path: &str) -> Result<Option<SourceFile>, String> {
        let text = match self.access {
            Access::Any => self.host.read_source(path),
            Access::Below(folder) => self.confine(path, folder).and_then(|real| self.host.read_source(&real)),
            Access::Nothing => return Err("the sandbox allows no files here".into()),
        };
        match text {
            Ok(text) => Ok(Some(SourceFile { name: path.into(), text: Some(text.into()) })),
            Err(HostError::NotFound) => Ok(None),
            Err(error) => Err(error.to_string()),
        }
    }
}

impl SourceFiles<'_> {
    /// The real path, if the sandbox allows it. A refusal does not tell whether the file exists.
    fn confine(&mut self, path: &str, folder: &str) -> Result<String, HostError> {
        let rule = "the sandbox allows only .scm, .ss and .sld files in or below the program's folder";
        // Merely to resolve a path like `\\server\share`, Windows would reach the network.
        if cfg!(windows) && path.starts_with(SEPARATORS) && (folder.len() < 2 || !path.starts_with(folder)) {
            return Err(HostError::Other(rule.into()));
        }
        let real = match self.host.real_path(path) {
            Ok(real) => {
                let root = self.host.real_path(if folder.is_empty() { "." } else { folder })?;
                let root =
                    format!("{}{}", root.trim_end_matches(SEPARATORS), SEPARATORS[SEPARATORS.len() - 1]);
                is_scheme_below(&real, &root).then_some(real)
            }
            // This host has no links, so a path means what it says.
            Err(HostError::Unsupported) => is_scheme_below(path, folder).then(|| path.into()),
            Err(error) if is_scheme_below(path, folder) => return Err(error),
            Err(_) => None,
        };
        real.ok_or_else(|| HostError::Other(rule.into()))
    }
}

/// Judges by the text of the path alone.
fn is_scheme_below(path: &str, folder: &str) -> bool {
    let Some(rest) = path.strip_prefix(folder) else { return false };
    let is_absolute = rest.starts_with(SEPARATORS) || cfg!(windows) && rest.contains(':');
    let extension = rest.rsplit_once('.').map_or("", |(_, extension)| extension);
    !is_absolute
        && rest.split(SEPARATORS).all(|part| part != "..")
        && SCHEME_EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(extension))
}
