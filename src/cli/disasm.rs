//! `halt disasm`: any `.halt` file to assembly, or an expression to Scheme.

use std::path::PathBuf;
use std::{format, string::String};

use super::input::{self, Input, Language};
use super::output;
use crate::datum::print::pretty;
use crate::format::File;
use crate::vm::front;
use crate::{Error, ErrorKind, Options, SystemHost, disassemble};

#[derive(clap::Args)]
pub struct Arguments {
    /// The .halt file, or - for standard input
    file: PathBuf,
    /// Where to write the text, or - for standard output
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    output: PathBuf,
    /// Show an expression as Scheme, not as the instructions that it compiles to
    #[arg(long)]
    expr: bool,
}

pub fn run(arguments: &Arguments) -> Result<(), Error> {
    let text = match arguments.expr {
        true => expression(&input::name_of(&arguments.file), &input::read_bytes(&arguments.file)?)?,
        false => {
            let input = Input::read(&arguments.file, Some(Language::Bytes))?;
            disassemble(&input.source().to_program(&mut SystemHost::default(), &Options::default())?)
        }
    };
    output::refuse_overwrite(&arguments.output, &arguments.file)?;
    output::write(&arguments.output, text.as_bytes())
}

fn expression(name: &str, bytes: &[u8]) -> Result<String, Error> {
    match front::read_bytes(name, bytes)? {
        File::Expression(datum) => Ok(format!("{}\n", pretty(&datum, datum.root).trim_end_matches('\n'))),
        File::Image(_) => {
            let message = format!("{name} holds a code image, not an expression");
            Err(Error::plain(ErrorKind::InvalidFile, message)
                .with_help("leave out --expr to see its instructions"))
        }
    }
}
