//! Runs a program a few steps at a time, and stops an endless one from another thread.

use std::{thread, time::Duration};

use halt_vm::{Error, ErrorKind, Options, Progress, Source, Vm};

const SUM: &str = "(do ((i 0 (+ i 1)) (sum 0 (+ sum i))) ((> i 10000) sum))";

/// Run it with `cargo run --example slices`.
pub fn main() -> Result<(), Error> {
    let mut vm = Vm::new((), Options::default())?;

    vm.load(Source::scheme("sum.scm", SUM))?;
    let mut pauses = 0;
    let sum = loop {
        match vm.resume(1000)? {
            Progress::Finished(result) | Progress::Exited(result) => break result,
            // Here a game would draw its next frame.
            _ => pauses += 1,
        }
    };
    assert_eq!(vm.get::<u32>(&sum)?, 50_005_000);
    assert_eq!(pauses, (vm.steps() - 1) / 1000);
    println!("{} steps, with {pauses} pauses", vm.steps());

    let interrupter = vm.interrupter();
    thread::spawn(move || {
        thread::sleep(Duration::from_millis(20));
        interrupter.interrupt();
    });
    assert_eq!(vm.eval("(let forever () (forever))").unwrap_err().kind(), ErrorKind::Interrupted);
    println!("interrupted after {} steps", vm.steps());

    // A run that was interrupted can go on.
    assert!(matches!(vm.resume(1000)?, Progress::Paused));
    Ok(())
}
