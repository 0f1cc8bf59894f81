//! Finds the programs under a folder, and names the files beside them.

use std::path::{Path, PathBuf};
use std::{io, string::String, vec::Vec};

use walkdir::WalkDir;

use super::text;

/// The extensions of the files that go with a program.
pub const INPUT: &str = "in";
pub const OUTPUT: &str = "out";
pub const EXIT: &str = "exit";
pub const COMPANIONS: [&str; 3] = [INPUT, OUTPUT, EXIT];

pub struct Test {
    /// The program's path below the folder, with `/` on every system.
    pub name: String,
    pub program: PathBuf,
}

impl Test {
    /// The file beside the program with this extension. A broken link counts, so that it gets reported.
    pub fn companion(&self, extension: &str) -> Option<PathBuf> {
        Some(self.program.with_extension(extension)).filter(|path| path.symlink_metadata().is_ok())
    }

    pub fn has_expectations(&self) -> bool {
        self.companion(OUTPUT).is_some() || self.companion(EXIT).is_some()
    }

    /// The path without its extension. Programs that have the same one share their companions.
    pub fn stem(&self) -> PathBuf {
        self.program.with_extension("")
    }
}

/// Every file at or under `root` that `is_program` accepts, ordered by stem, or else the path that could
/// not be read. Links to folders are not followed, so no loop of them is.
pub fn find(root: &Path, is_program: impl Fn(&Path) -> bool) -> Result<Vec<Test>, (PathBuf, io::Error)> {
    let mut tests = Vec::new();
    for entry in WalkDir::new(root) {
        let entry = entry.map_err(|error| {
            let path = error.path().unwrap_or(root).into();
            (path, error.into_io_error().unwrap_or(io::ErrorKind::Other.into()))
        })?;
        // An archive from macOS has one of these beside each file.
        let is_metadata = entry.file_name().as_encoded_bytes().starts_with(b"._");
        if is_program(entry.path()) && !is_metadata && !entry.path().is_dir() {
            let parts = entry.path().iter().rev().take(entry.depth().max(1));
            let mut parts: Vec<_> = parts.map(|part| text::visible(part.as_encoded_bytes())).collect();
            parts.reverse();
            tests.push(Test { name: parts.join("/"), program: entry.into_path() });
        }
    }
    tests.sort_by_cached_key(|test| (test.stem(), test.program.clone()));
    Ok(tests)
}
