//! The world of a program in the page: given input, kept output, files in memory and the browser's clock.

use std::collections::{BTreeMap, VecDeque};
use std::io::Read;
use std::time::Duration;

use halt_vm::{FileHandle, Host, HostError};

use crate::now;
use crate::output::{Output, Stream};

/// How much a run may write to files, names included.
const DISK_BYTES: usize = 16 << 20;
/// What a file costs beside its name and contents.
const FILE_BYTES: usize = 64;

/// The files that a run starts with, by path.
pub type Files = BTreeMap<String, String>;

#[derive(Default)]
pub struct PageHost {
    program_name: String,
    input: VecDeque<u8>,
    pub output: Output,
    files: BTreeMap<String, Vec<u8>>,
    disk_bytes: usize,
    /// The path of each open file, and how much of it has been read.
    open: BTreeMap<u64, (String, usize)>,
}

impl PageHost {
    pub fn new(program_name: &str, input: String, files: &Files) -> PageHost {
        PageHost {
            program_name: program_name.into(),
            input: input.into_bytes().into(),
            files: files.iter().map(|(path, text)| (plain_path(path), text.as_bytes().into())).collect(),
            ..PageHost::default()
        }
    }

    fn charge(&mut self, bytes: usize) -> Result<(), HostError> {
        if bytes > DISK_BYTES - self.disk_bytes {
            return Err(HostError::Other(format!("a run may write {} MiB to files", DISK_BYTES >> 20)));
        }
        self.disk_bytes += bytes;
        Ok(())
    }

    /// An open file's contents, and how much of them has been read.
    fn opened(&mut self, file: FileHandle) -> Result<(&mut Vec<u8>, &mut usize), HostError> {
        let (path, position) = self.open.get_mut(&file.0).ok_or(HostError::Closed)?;
        Ok((self.files.get_mut(path).ok_or(HostError::NotFound)?, position))
    }
}

impl Host for PageHost {
    fn read_input(&mut self, buffer: &mut [u8]) -> Result<usize, HostError> {
        Ok(self.input.read(buffer).unwrap_or(0))
    }

    fn write_output(&mut self, bytes: &[u8]) -> Result<(), HostError> {
        self.output.add(Stream::Output, bytes);
        Ok(())
    }

    fn write_error(&mut self, bytes: &[u8]) -> Result<(), HostError> {
        self.output.add(Stream::Error, bytes);
        Ok(())
    }

    fn open_file(&mut self, path: &str) -> Result<FileHandle, HostError> {
        if !self.file_exists(path) {
            return Err(HostError::NotFound);
        }
        let handle = self.open.last_key_value().map_or(0, |(last, _)| last + 1);
        self.open.insert(handle, (plain_path(path), 0));
        Ok(FileHandle(handle))
    }

    fn create_file(&mut self, path: &str) -> Result<FileHandle, HostError> {
        self.charge(FILE_BYTES + path.len())?;
        self.files.insert(plain_path(path), Vec::new());
        self.open_file(path)
    }

    fn read_file(&mut self, file: FileHandle, buffer: &mut [u8]) -> Result<usize, HostError> {
        let (contents, position) = self.opened(file)?;
        let count = contents.get(*position..).unwrap_or_default().read(buffer).unwrap_or(0);
        *position += count;
        Ok(count)
    }

    fn write_file(&mut self, file: FileHandle, bytes: &[u8]) -> Result<(), HostError> {
        self.charge(bytes.len())?;
        self.opened(file).map(|(contents, _)| contents.extend(bytes))
    }

    fn close_file(&mut self, file: FileHandle) -> Result<(), HostError> {
        self.open.remove(&file.0);
        Ok(())
    }

    fn file_exists(&mut self, path: &str) -> bool {
        self.files.contains_key(&plain_path(path))
    }

    fn delete_file(&mut self, path: &str) -> Result<(), HostError> {
        self.files.remove(&plain_path(path)).map(drop).ok_or(HostError::NotFound)
    }

    fn read_source(&mut self, path: &str) -> Result<String, HostError> {
        self.files
            .get(&plain_path(path))
            .map(|bytes| halt_vm::decode_source(bytes))
            .ok_or(HostError::NotFound)
    }

    fn arguments(&mut self) -> Vec<String> {
        vec![self.program_name.clone()]
    }

    fn calendar_time(&mut self) -> Option<Duration> {
        Duration::try_from_secs_f64(now() / 1000.0).ok()
    }

    fn elapsed_time(&mut self) -> Option<Duration> {
        self.calendar_time()
    }

    fn random_seed(&mut self) -> u64 {
        now().to_bits()
    }
}

/// The one spelling of a path, with no `.` or `..` in it.
fn plain_path(path: &str) -> String {
    let mut parts = Vec::new();
    for part in path.split('/') {
        match part {
            "" | "." => {}
            ".." => _ = parts.pop(),
            _ => parts.push(part),
        }
    }
    parts.join("/")
}
