//! Runs the document or a line of the REPL, a slice at a time. Both share one `Vm`, until the next run.

use halt_vm::{Error, Progress, Source, Type, Value, Vm};
use serde::Serialize;

use crate::document::Document;
use crate::failure::Failure;
use crate::host::{Files, PageHost};
use crate::output::{Output, Printed};
use crate::{options, portions_of_a_slice};

const LONGEST_RESULT: usize = 10_000;

#[derive(Default)]
pub struct Runner {
    vm: Option<Vm>,
    /// How many entries the REPL has had, which names them in messages.
    entries: u32,
}

#[derive(Serialize)]
pub struct Slice {
    output: Vec<Printed>,
    steps: u64,
    /// Nothing, if the run can be resumed.
    ending: Option<Ending>,
}

#[derive(Clone, Serialize)]
#[serde(tag = "kind", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Ending {
    /// The result is left out if it is Void, and the exit code if the result is none.
    Finished {
        result: Option<String>,
        exit_code: Option<u8>,
    },
    Failed {
        failure: Failure,
    },
}

impl Runner {
    /// Starts a run on a new machine.
    pub fn run(&mut self, document: &Document, input: String) -> Result<Slice, Failure> {
        // The old memory goes first, since a WebAssembly module never shrinks.
        *self = Runner::default();
        self.vm.insert(Vm::new(document.host(input), options())?).load_program(document.source())?;
        self.resume()
    }

    /// Starts an entry of the REPL on the machine of the last run.
    pub fn evaluate(&mut self, text: &str) -> Result<Slice, Failure> {
        let vm = match &mut self.vm {
            Some(vm) => vm,
            none => none.insert(Vm::new(PageHost::new("repl", String::new(), &Files::new()), options())?),
        };
        self.entries += 1;
        vm.load(Source::scheme(&format!("<entry {}>", self.entries), text))?;
        self.resume()
    }

    pub fn resume(&mut self) -> Result<Slice, Failure> {
        let vm = self.vm.as_mut().ok_or_else(|| Failure::plain("there is no run to resume"))?;
        let mut ending = None;
        for steps in portions_of_a_slice() {
            ending = match vm.resume(steps) {
                Ok(Progress::Finished(result) | Progress::Exited(result)) => Some(finished(vm, &result)?),
                Ok(_) => None,
                Err(error) => Some(Ending::Failed { failure: error.into() }),
            };
            if ending.is_some() || output(vm).is_worth_fetching() {
                break;
            }
        }
        Ok(Slice { output: output(vm).take(), steps: vm.steps(), ending })
    }
}

fn output(vm: &mut Vm) -> &mut Output {
    &mut vm.host::<PageHost>().expect("every machine here is made with a PageHost").output
}

fn finished(vm: &Vm, result: &Value) -> Result<Ending, Error> {
    let mut text = vm.write(result)?;
    if text.len() > LONGEST_RESULT {
        text.replace_range(text.floor_char_boundary(LONGEST_RESULT).., "...");
    }
    let is_shown = vm.type_of(result)? != Type::Void;
    Ok(Ending::Finished { result: is_shown.then_some(text), exit_code: vm.exit_code(result).ok() })
}
