//! The commands that start with a comma.

use std::{format, time::Instant};

use super::Repl;
use crate::cli::message;
use crate::datum::print::pretty;
use crate::diagnostic::nearest;
use crate::vm::front::Code;
use crate::{Error, ErrorKind, Source, disassemble};

pub const NAMES: [&str; 5] = ["asm", "expand", "help", "quit", "time"];

const HELP: &str = "\
Type a Scheme form to see its value. It may take several lines.

  ,asm EXPR      show the instructions that EXPR compiles to
  ,expand EXPR   show EXPR with its macros expanded
  ,time EXPR     evaluate EXPR, and show its steps, time and allocation
  ,help          show this
  ,quit          leave, as Ctrl-D and (exit) do

Tab completes a name, the arrows recall earlier forms, and Ctrl-R searches them.
Ctrl-C stops what is running and keeps your definitions. (load \"file.scm\") reads a file.";

impl Repl {
    /// `line` is what follows the comma.
    pub(super) fn command(&mut self, line: &str) -> Result<(), Error> {
        let end = line.find(|c: char| !c.is_alphanumeric()).unwrap_or(line.len());
        match (&line[..end], line[end..].trim()) {
            ("help" | "h", _) => self.print(HELP),
            ("quit" | "q", _) => Err(Error::plain(ErrorKind::Exit(0), "quit")),
            (name @ ("asm" | "expand" | "time"), "") => {
                let error = Error::from(format!("`,{name}` needs an expression"));
                Err(error.with_help(format!("try `,{name} (+ 1 2)`")))
            }
            ("asm", text) => {
                let program = self.preview(text)?.into_program()?;
                self.print(&disassemble(&program))
            }
            ("expand", text) => self.expand(text),
            ("time", text) => self.time(text),
            (name, _) => {
                let help = nearest(name, NAMES).map(|name| format!("did you mean `,{name}`?"));
                let error = Error::from(format!("there is no command `,{name}`"));
                Err(error.with_help(help.unwrap_or("`,help` lists the commands".into())))
            }
        }
    }

    fn preview(&mut self, text: &str) -> Result<Code, Error> {
        let name = self.next_name();
        self.vm.preview(Source::scheme(&name, text))
    }

    fn expand(&mut self, text: &str) -> Result<(), Error> {
        let Code::Expressions(expansion, _) = self.preview(text)? else { return Ok(()) };
        let datum = self.vm.expander().to_datum(&expansion, false);
        self.print(&pretty(&datum, datum.root))
    }

    fn time(&mut self, text: &str) -> Result<(), Error> {
        let name = self.next_name();
        self.vm.load(Source::scheme(&name, text))?;
        let (started, before) = (Instant::now(), self.vm.machine.memory.allocated_bytes());
        let result = self.vm.finish();
        let milliseconds = started.elapsed().as_secs_f64() * 1e3;
        let bytes = self.vm.machine.memory.allocated_bytes() - before;
        self.end_line()?;
        self.print_values(&result?)?;
        message::say(&format!("; {} steps, {milliseconds:.3} ms, {bytes} bytes allocated", self.vm.steps()));
        Ok(())
    }
}
