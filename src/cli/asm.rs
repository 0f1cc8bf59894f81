//! `halt asm`: assembly to a code image.

use std::path::PathBuf;

use super::input::{Input, Language};
use super::output;
use crate::{Error, Options};

#[derive(clap::Args)]
pub struct Arguments {
    /// The assembly file, or - for standard input
    file: PathBuf,
    /// Where to write the image, or - for standard output [default: FILE with the extension .halt]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Leave out the labels and the source lines
    #[arg(long)]
    strip: bool,
}

pub fn run(arguments: &Arguments) -> Result<(), Error> {
    let input = Input::read(&arguments.file, Some(Language::Asm))?;
    let program = input.source().to_program(&mut (), &Options::default());
    let mut program = program.map_err(|error| input.blame_extension(error))?;
    if arguments.strip {
        program.strip();
    }
    let target = arguments.output.clone().unwrap_or_else(|| output::beside(&arguments.file));
    output::refuse_overwrite(&target, &arguments.file)?;
    output::write(&target, &program.to_bytes())
}
