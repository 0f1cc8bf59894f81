//! The thread behind `--timeout`.
//!
//! When the time is up it interrupts the machine, which stops at the next instruction and can say where
//! it was. If that does not happen soon, the run is compiling, waiting or inside one long operation,
//! and the watchdog ends the process itself.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};
use std::{format, io, process, thread};

use super::{message, report::Report, watch::Watch};
use crate::vm::system::SharedOutput;
use crate::{Error, ErrorKind, Interrupter};

/// How long the machine has to stop by itself, and then how long the last output may take.
const GRACE: Duration = Duration::from_millis(200);

pub struct Watchdog {
    limit: Duration,
    started: Instant,
    /// The latest count that the run has told of.
    steps: AtomicU64,
    /// Whichever thread sets it tells how the run ended.
    has_ended: AtomicBool,
}

impl Watchdog {
    pub fn start(
        limit: Duration,
        interrupter: Interrupter,
        output: SharedOutput,
        report: Option<PathBuf>,
        watch: Option<Arc<Watch>>,
    ) -> io::Result<Arc<Watchdog>> {
        let (steps, has_ended) = Default::default();
        let watchdog = Arc::new(Watchdog { limit, started: Instant::now(), steps, has_ended });
        let shared = watchdog.clone();
        thread::Builder::new().spawn(move || {
            thread::sleep(limit);
            interrupter.interrupt();
            thread::sleep(GRACE);
            if !shared.has_ended.swap(true, Ordering::Relaxed) {
                shared.end_process(output, report, watch);
            }
        })?;
        Ok(watchdog)
    }

    pub fn note_steps(&self, steps: u64) {
        self.steps.store(steps, Ordering::Relaxed);
    }

    /// Takes over the ending. It never returns if the watchdog has begun to end the process.
    pub fn dismiss(&self) {
        if self.has_ended.swap(true, Ordering::Relaxed) {
            loop {
                thread::park();
            }
        }
    }

    pub fn error(&self) -> Error {
        let seconds = self.limit.as_secs_f64();
        let unit = if seconds == 1.0 { "second" } else { "seconds" };
        Error::plain(
            ErrorKind::Interrupted,
            format!("the program reached the limit of {seconds} {unit} (--timeout)"),
        )
    }

    fn end_process(&self, output: SharedOutput, path: Option<PathBuf>, watch: Option<Arc<Watch>>) -> ! {
        let error = self
            .error()
            .with_help("it was compiling, waiting to read or write, or inside one long operation");
        let steps = self.steps.load(Ordering::Relaxed);
        let report = Arc::new(Report { result: Err(error), steps, time: self.started.elapsed() });
        // Any stream may be a pipe that nobody empties, so no write is waited for without end.
        let shown = report.clone();
        within(GRACE, move || _ = output.flush());
        if let Some(watch) = watch {
            within(GRACE * 10, move || {
                watch.finish().unwrap_or_else(|error| message::show(&error, None));
                watch.tables().inspect(|tables| message::say(tables));
            });
        }
        within(GRACE, move || shown.show(None));
        let exit_code = report.exit_code();
        within(GRACE * 10, move || _ = report.save(path.as_deref()));
        process::exit(exit_code.into())
    }
}

/// Does some work on another thread, and waits for it no longer than `patience`.
fn within(patience: Duration, work: impl FnOnce() + Send + 'static) {
    let (done, wait) = mpsc::channel::<()>();
    let _ = thread::Builder::new().spawn(move || {
        work();
        drop(done);
    });
    let _ = wait.recv_timeout(patience);
}
