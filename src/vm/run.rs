//! Loads code, runs it, and puts each way that a run can end into words.

use alloc::{format, string::String, sync::Arc, vec};

use super::convert::{Unmade, put_all};
use super::front::Code;
use super::{Backtrace, Error, ErrorKind, Source, ToValue, Value, Vm, size_text};
use crate::datum::written_name;
use crate::diagnostic::{Diagnostic, nearest};
use crate::isa::{Opcode, Program};
use crate::machine::{self, Fault, LoadError, Outcome, Owner};
use crate::runtime;
use crate::scheme::Environment;

/// The greatest result that is an exit code.
const MAX_EXIT_CODE: u8 = 200;

/// About what one instruction of a loaded program costs, and how much of that may pile up unreachable.
const INSTRUCTION_BYTES: u64 = 256;
const UNSWEPT_CODE_BYTES: u64 = 1 << 20;
/// To make more instructions than this takes so much memory that it is worth giving back before the run.
const LONG_PROGRAM: usize = 8000;

/// How far [`Vm::resume`] got.
#[derive(Debug)]
#[non_exhaustive]
pub enum Progress {
    /// The steps are used up, and the run can be resumed.
    Paused,
    /// The run has ended with this result.
    Finished(Value),
    /// The program called `exit`, with this code.
    Exited(Value),
}

/// What the `Vm` knows of the latest run.
#[derive(Clone, Default)]
pub(super) struct State {
    /// It can be resumed.
    pub is_live: bool,
    /// Void is a bad result.
    is_strict: bool,
    /// The size of the code that has been loaded since the last time it was swept.
    unswept_code: u64,
}

impl Vm {
    /// Evaluates Scheme text at the top level, and gives the value of its last form.
    pub fn eval(&mut self, text: &str) -> Result<Value, Error> {
        self.run(Source::scheme("<eval>", text))
    }

    /// Loads code and runs it to its end.
    pub fn run(&mut self, source: Source) -> Result<Value, Error> {
        self.load(source)?;
        self.finish()
    }

    /// Calls a procedure and runs it to its end.
    pub fn call(&mut self, procedure: &Value, arguments: &[&dyn ToValue]) -> Result<Value, Error> {
        self.load_call(procedure, arguments)?;
        self.finish()
    }

    /// Readies a run of this code for [`resume`](Vm::resume), in the place of any that is paused.
    pub fn load(&mut self, source: Source) -> Result<(), Error> {
        self.load_in(source, &Environment::Interaction)
    }

    /// As [`load`](Vm::load), for a program and not a piece of one. As under `halt exec`, Scheme finds its
    /// libraries beside it and, if it starts with `import`, sees only what it imports and ends with 0.
    /// Later code still sees its definitions.
    pub fn load_program(&mut self, source: Source) -> Result<(), Error> {
        self.load_in(source, &Environment::OpenProgram)
    }

    /// As [`load_program`](Vm::load_program), for all the code that this `Vm` will be given. That lets the
    /// compiler take globals as constant.
    pub(crate) fn load_whole(&mut self, source: Source) -> Result<(), Error> {
        self.load_in(source, &Environment::Program)
    }

    fn load_in(&mut self, source: Source, environment: &Environment) -> Result<(), Error> {
        let code = self.read(source, environment)?;
        self.load_code(code, source.invalid())
    }

    /// The first half of loading.
    pub(crate) fn read(&mut self, source: Source, environment: &Environment) -> Result<Code, Error> {
        source.read(self.traps.evaluator.expander_mut(), environment, &mut *self.machine.host, &self.options)
    }

    /// The second half. Code that cannot be linked gives an error of the kind `invalid`.
    pub(crate) fn load_code(&mut self, code: Code, invalid: ErrorKind) -> Result<(), Error> {
        let program = Arc::new(code.into_program()?);
        if program.instructions.len() > LONG_PROGRAM {
            machine::release_freed_allocations();
        }
        self.abandon();
        self.sweep_code_if_due(&program);
        let loaded = self.with_room(|vm| {
            let embedded = vm.traps.evaluator.embedded(&vm.machine);
            match vm.machine.load(program.clone(), Owner::User, &embedded) {
                Err(LoadError::Full) => Err(Unmade::Full),
                loaded => Ok(loaded),
            }
        })?;
        self.machine.start(loaded.map_err(|error| unlinkable(&program, &error, invalid))?);
        self.begin();
        Ok(())
    }

    /// Reads code as [`load`](Vm::load) would, but leaves no trace of it.
    pub(crate) fn preview(&mut self, source: Source) -> Result<Code, Error> {
        let mut copy = self.expander().clone();
        source.read(&mut copy, &Environment::Interaction, &mut *self.machine.host, &self.options)
    }

    /// Readies a call for [`resume`](Vm::resume), in the place of any run that is paused.
    /// A procedure written in Rust is called at once.
    pub fn load_call(&mut self, procedure: &Value, arguments: &[&dyn ToValue]) -> Result<(), Error> {
        self.abandon();
        self.machine.ports.limit_output(self.options.max_output);
        let started = self.with_room(|vm| {
            let procedure = procedure.put(&mut vm.machine, &vm.traps.handles)?;
            let arguments = put_all(arguments, &mut vm.machine, &vm.traps.handles)?;
            match vm.machine.start_call(procedure, &arguments, &mut vm.traps) {
                Err(Outcome::MemoryLimit) => Err(Unmade::Full),
                started => Ok(started),
            }
        });
        self.forget_put_aside();
        (self.machine.steps, self.run.is_live) = (0, matches!(started, Ok(Ok(()))));
        let Err(outcome) = started? else { return Ok(()) };
        let progress = self.conclude(outcome)?;
        self.result_of(progress).map(drop)
    }

    /// Takes at most this many more steps. All output has reached the host when it returns.
    ///
    /// After an error the run is over, unless it was [`ErrorKind::Interrupted`].
    pub fn resume(&mut self, steps: u64) -> Result<Progress, Error> {
        if !self.run.is_live {
            return Err(Error::plain(ErrorKind::Misuse, "there is no run to resume"));
        }
        let outcome = self.advance(steps);
        self.conclude(outcome)
    }

    /// Runs to the end. A call of `exit` is the error [`ErrorKind::Exit`].
    pub fn finish(&mut self) -> Result<Value, Error> {
        let progress = self.resume(u64::MAX)?;
        self.result_of(progress)
    }

    /// How many steps the current run, or else the latest one, has taken.
    pub fn steps(&self) -> u64 {
        self.machine.steps
    }

    /// The code with which `halt exec` would exit if the latest run had this result.
    pub fn exit_code(&self, result: &Value) -> Result<u8, Error> {
        let result = self.raw(result)?;
        match result.as_i32().map(u8::try_from) {
            Some(Ok(code @ 0..=MAX_EXIT_CODE)) => Ok(code),
            _ if result == machine::Value::VOID && !self.run.is_strict => Ok(0),
            _ => {
                let message =
                    format!("the result is {}, which is not an exit code", self.machine.describe(result));
                Err(Error::plain(ErrorKind::BadResult, message).with_help(format!(
                    "end the program with an integer from 0 to {MAX_EXIT_CODE}, and print any other value"
                )))
            }
        }
    }

    /// The first half of [`resume`](Vm::resume), for tools that take single steps. It does not flush.
    pub(crate) fn advance(&mut self, steps: u64) -> Outcome {
        self.traps.handles.release_dropped(&mut self.machine.cells);
        let limit = self.machine.steps.saturating_add(steps).min(self.options.max_steps);
        self.machine.run(limit, &mut self.traps)
    }

    /// The second half. It leaves the machine as it stopped, until more code is loaded.
    pub(crate) fn conclude(&mut self, outcome: Outcome) -> Result<Progress, Error> {
        use Outcome::*;
        let outcome = match (self.machine.flush_output(), outcome) {
            (Err(failure), Finished { .. } | Returned(_) | Paused | Interrupted) => failure,
            (_, outcome) => outcome,
        };
        self.forget_put_aside();
        let has_steps = self.machine.steps < self.options.max_steps;
        self.run.is_live = outcome == Interrupted || outcome == Paused && has_steps;
        self.run.is_strict = matches!(outcome, Finished { strict: true, .. });
        let error = match outcome {
            Finished { result, .. } if self.is_at_its_end() => {
                return Ok(Progress::Finished(self.keep(result)));
            }
            Finished { result, .. } => return Ok(Progress::Exited(self.keep(result))),
            Returned(result) => return Ok(Progress::Finished(self.keep(result))),
            Paused if has_steps => return Ok(Progress::Paused),
            Fault(fault) => return Err(self.fault(fault)),
            Paused => limit(ErrorKind::StepLimit, &steps_text(self.options.max_steps), "--max-steps")
                .with_help("look for a loop that never ends, or raise the limit"),
            OutputLimit => {
                let amount = format!("{} of output", size_text(self.options.max_output));
                limit(ErrorKind::OutputLimit, &amount, "--max-output")
                    .with_help("look for a loop that never stops printing, or raise the limit")
            }
            MemoryLimit => self.out_of_memory(),
            Interrupted => Error::plain(ErrorKind::Interrupted, "interrupted"),
            OutputClosed => Error::plain(ErrorKind::OutputClosed, "nobody reads the output any more"),
        };
        Err(error.with_backtrace(Backtrace::of(&self.machine, self.machine.backtrace())))
    }

    /// Whether the program itself has ended, and not a call of `exit`.
    fn is_at_its_end(&self) -> bool {
        let site = self.machine.site(self.machine.pc());
        let opcode = self.machine.code.at(self.machine.pc()).opcode;
        !matches!(site.owner, Owner::Library(_))
            && matches!(opcode, None | Some(Opcode::Exit | Opcode::Result))
    }

    fn result_of(&self, progress: Progress) -> Result<Value, Error> {
        match progress {
            Progress::Finished(result) => Ok(result),
            Progress::Exited(result) => {
                let code = self.exit_code(&result)?;
                Err(Error::plain(ErrorKind::Exit(code), format!("the program exited with the code {code}")))
            }
            Progress::Paused => unreachable!("a run with no bound on its steps does not pause"),
        }
    }

    fn begin(&mut self) {
        self.machine.steps = 0;
        self.machine.ports.limit_output(self.options.max_output);
        self.run.is_live = true;
    }

    /// Lets go of the stack and the registers of the latest run.
    pub(super) fn abandon(&mut self) {
        self.machine.start(self.machine.pc());
        self.run.is_live = false;
    }

    fn forget_put_aside(&mut self) {
        self.traps.closures.put_aside = None;
        self.traps.evaluator.forget_put_aside();
    }

    /// The host's code is not charged to the heap, so nothing else would start the collection that frees it.
    fn sweep_code_if_due(&mut self, next: &Program) {
        if self.run.unswept_code > UNSWEPT_CODE_BYTES.max(self.machine.memory.statistics().peak_bytes) {
            self.collect(true);
            self.run.unswept_code = 0;
        }
        let texts = next.debug.files.iter().filter_map(|file| file.text.as_deref());
        self.run.unswept_code += (next.instructions.len() as u64 + 1) * INSTRUCTION_BYTES;
        self.run.unswept_code += texts.map(|text| text.len() as u64).sum::<u64>();
    }

    pub(super) fn out_of_memory(&self) -> Error {
        let memory = &self.machine.memory;
        let help = match u64::from(memory.sp()) * 8 > memory.total_bytes() / 4 {
            true => "the stack is very deep: look for a recursion or a run of pushes that never ends",
            false => "look for data that grows without end, or raise the limit",
        };
        let amount = format!("{} of memory", size_text(memory.total_bytes()));
        limit(ErrorKind::MemoryLimit, &amount, "--memory").with_help(help)
    }

    fn fault(&self, fault: Fault) -> Error {
        let help = fault.unbound.and_then(|name| self.suggest(&name)).or(fault.help);
        Error::new(ErrorKind::Fault, vec![Diagnostic { help, ..Diagnostic::new(fault.message, None) }])
            .with_backtrace(Backtrace::of(&self.machine, self.machine.fault_backtrace()))
    }

    /// Help for an unbound global. The expander has not seen the globals of assembly and images.
    pub(super) fn suggest(&self, global: &str) -> Option<String> {
        self.expander().suggest(global).or_else(|| {
            let bound = self.machine.cells.bound_names().filter(|name| !name.ends_with("@0"));
            let name = nearest(written_name(global), bound.map(|name| written_name(name)))?;
            Some(format!("did you mean `{name}`?"))
        })
    }
}

fn limit(kind: ErrorKind, amount: &str, option: &str) -> Error {
    Error::plain(kind, format!("the program reached the limit of {amount} ({option})"))
}

fn steps_text(steps: u64) -> String {
    format!("{steps} step{}", if steps == 1 { "" } else { "s" })
}

fn unlinkable(program: &Program, error: &LoadError, kind: ErrorKind) -> Error {
    let (index, help) = match error {
        LoadError::Invalid(invalid) => (Some(invalid.index), None),
        LoadError::Unknown(index, name) => (Some(*index), nearest(name, runtime::public_names())),
        LoadError::Full => (None, None),
    };
    let debug = &program.debug;
    let place = index.map(|index| debug.places.get(index).copied().unwrap_or(debug.place(index)));
    let diagnostic = Diagnostic::new(error.message(), place.and_then(|place| place.locate(&debug.files)));
    Error::new(
        kind,
        vec![Diagnostic { help: help.map(|name| format!("did you mean `{name}`?")), ..diagnostic }],
    )
}
