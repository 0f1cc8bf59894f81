//! Supplies input, output, files and the clock through a `Host` of its own.

use std::collections::{HashMap, VecDeque};
use std::io::Read;
use std::time::Duration;

use halt_vm::{Error, FileHandle, Host, HostError, Options, Vm};

/// A world with a line of input, files that can only be read, and a clock that stands still.
/// What it leaves out, such as writing files, is refused.
#[derive(Default)]
struct Kiosk {
    input: VecDeque<u8>,
    screen: Vec<u8>,
    files: HashMap<&'static str, &'static [u8]>,
    /// What is left to read of each open file.
    open: HashMap<FileHandle, &'static [u8]>,
    opened: u64,
}

impl Host for Kiosk {
    fn read_input(&mut self, buffer: &mut [u8]) -> Result<usize, HostError> {
        Ok(self.input.read(buffer)?)
    }

    fn write_output(&mut self, bytes: &[u8]) -> Result<(), HostError> {
        self.screen.extend(bytes);
        Ok(())
    }

    fn open_file(&mut self, path: &str) -> Result<FileHandle, HostError> {
        let contents = self.files.get(path).ok_or(HostError::NotFound)?;
        self.opened += 1;
        self.open.insert(FileHandle(self.opened), contents);
        Ok(FileHandle(self.opened))
    }

    fn read_file(&mut self, file: FileHandle, buffer: &mut [u8]) -> Result<usize, HostError> {
        Ok(self.open.get_mut(&file).ok_or(HostError::NotFound)?.read(buffer)?)
    }

    fn close_file(&mut self, file: FileHandle) -> Result<(), HostError> {
        self.open.remove(&file);
        Ok(())
    }

    fn calendar_time(&mut self) -> Option<Duration> {
        Some(Duration::from_secs(9 * 3600))
    }
}

const PROGRAM: &str = r#"
    (define greeting (call-with-input-file "greeting.txt" read-line))
    (define hour (exact (floor (/ (current-second) 3600))))
    (for-each display (list greeting ", " (read-line) ". It is " hour " o'clock."))
    (guard (e ((file-error? e) 'refused)) (open-output-file "notes.txt"))"#;

/// Run it with `cargo run --example host`.
pub fn main() -> Result<(), Error> {
    let files = HashMap::from([("greeting.txt", &b"Good morning\n"[..])]);
    let kiosk = Kiosk { input: b"Ada\n".to_vec().into(), files, ..Kiosk::default() };
    let mut vm = Vm::new(kiosk, Options::default())?;
    let result = vm.eval(PROGRAM)?;
    assert_eq!(vm.write(&result)?, "refused");

    // The `Vm` owns its host, and lends it back.
    let screen = String::from_utf8_lossy(&vm.host::<Kiosk>().expect("it was made with one").screen);
    assert_eq!(screen, "Good morning, Ada. It is 9 o'clock.");
    println!("{screen}");
    Ok(())
}
