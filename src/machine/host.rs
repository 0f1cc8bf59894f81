//! How the machine reaches the world.

use alloc::{string::String, vec::Vec};
use core::{any::Any, fmt, time::Duration};

/// The world outside the machine: the console, files, the environment and the clock.
///
/// Every method has a default, so a host implements only what it offers. By default the input is
/// empty, writing and files are refused, and there is no environment and no clock.
///
/// In a sandbox, a running program reaches only the console and [`arguments`](Host::arguments).
#[expect(unused_variables, reason = "the defaults ignore their arguments, but the names document them")]
pub trait Host: Any + Send {
    /// Waits for standard input, puts some at the start of `buffer`, and says how many bytes. 0 is the end.
    fn read_input(&mut self, buffer: &mut [u8]) -> Result<usize, HostError> {
        Ok(0)
    }

    /// Whether [`read_input`](Host::read_input) would return without waiting for a person.
    fn input_is_ready(&mut self) -> bool {
        true
    }

    /// Takes all of `bytes` as standard output. Text is UTF-8.
    fn write_output(&mut self, bytes: &[u8]) -> Result<(), HostError> {
        Err(HostError::Unsupported)
    }

    /// Takes all of `bytes` as standard error. Earlier output has been written and flushed.
    fn write_error(&mut self, bytes: &[u8]) -> Result<(), HostError> {
        Err(HostError::Unsupported)
    }

    /// Delivers any standard output that the host has held back.
    ///
    /// It is called before the machine waits for input, when the program asks, and when a run ends.
    fn flush_output(&mut self) -> Result<(), HostError> {
        Ok(())
    }

    /// Whether the machine may gather the standard output of many instructions into one write,
    /// which is faster. If not, the host gets each instruction's output before the next one runs.
    fn accepts_delayed_output(&self) -> bool {
        false
    }

    /// Opens an existing file for reading.
    fn open_file(&mut self, path: &str) -> Result<FileHandle, HostError> {
        Err(HostError::Unsupported)
    }

    /// Opens a file for writing. It is emptied if it exists.
    fn create_file(&mut self, path: &str) -> Result<FileHandle, HostError> {
        Err(HostError::Unsupported)
    }

    /// Puts the file's next bytes at the start of `buffer`, and says how many. 0 is the end.
    fn read_file(&mut self, file: FileHandle, buffer: &mut [u8]) -> Result<usize, HostError> {
        Err(HostError::Unsupported)
    }

    /// Adds all of `bytes` to the file.
    fn write_file(&mut self, file: FileHandle, bytes: &[u8]) -> Result<(), HostError> {
        Err(HostError::Unsupported)
    }

    /// Closes the file. The handle may then be given out again.
    fn close_file(&mut self, file: FileHandle) -> Result<(), HostError> {
        Ok(())
    }

    /// Whether there is a file at `path`.
    fn file_exists(&mut self, path: &str) -> bool {
        false
    }

    /// Deletes a file.
    fn delete_file(&mut self, path: &str) -> Result<(), HostError> {
        Err(HostError::Unsupported)
    }

    /// The text of a source file for `import`, `include` or `load`, with `\n` line ends.
    ///
    /// [`HostError::NotFound`] lets the search for a library go on to the next folder.
    fn read_source(&mut self, path: &str) -> Result<String, HostError> {
        Err(HostError::NotFound)
    }

    /// The absolute path of a file or a folder, with every link followed. The sandbox checks a source
    /// file by it. A host whose files have no links can leave it out.
    fn real_path(&mut self, path: &str) -> Result<String, HostError> {
        Err(HostError::Unsupported)
    }

    /// The names and values of the environment's variables.
    fn environment_variables(&mut self) -> Vec<(String, String)> {
        Vec::new()
    }

    /// The value of one of the environment's variables.
    fn environment_variable(&mut self, name: &str) -> Option<String> {
        self.environment_variables()
            .into_iter()
            .find(|variable| variable.0 == name)
            .map(|variable| variable.1)
    }

    /// What `command-line` gives: the program's name, then its arguments.
    fn arguments(&mut self) -> Vec<String> {
        Vec::new()
    }

    /// The time since the start of 1970, UTC. Without it, the machine makes up a clock as in a sandbox.
    fn calendar_time(&mut self) -> Option<Duration> {
        None
    }

    /// The time since some fixed moment, from a clock that never goes back.
    fn elapsed_time(&mut self) -> Option<Duration> {
        None
    }

    /// A seed for `random`. With the default, every run gives the same numbers.
    fn random_seed(&mut self) -> u64 {
        0
    }
}

/// The host that offers nothing.
impl Host for () {}

/// The number by which a [`Host`] knows an open file. The host chooses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileHandle(pub u64);

/// Why a [`Host`] could not do what was asked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum HostError {
    /// The host does not offer this.
    Unsupported,
    /// There is no such file.
    NotFound,
    /// Nobody reads the output any more. On the console, this ends the run quietly.
    Closed,
    /// Any other cause, in words that can follow a colon in a message.
    Other(String),
}

impl fmt::Display for HostError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            HostError::Unsupported => "the host does not offer this",
            HostError::NotFound => "no such file or folder",
            HostError::Closed => "the other end has been closed",
            HostError::Other(cause) => cause,
        })
    }
}

impl core::error::Error for HostError {}
