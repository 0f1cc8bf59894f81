//! `halt compile`: Scheme to expression bytes, or further.

use std::path::{Path, PathBuf};

use super::input::{Input, Language};
use super::options::SchemeOptions;
use super::output;
use crate::vm::front;
use crate::{Error, Options, SystemHost, disassemble};

#[derive(clap::Args)]
pub struct Arguments {
    /// The Scheme file, or - for standard input
    file: PathBuf,
    /// Where to write, or - for standard output [default: FILE with the extension .halt; - for assembly]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// How far to compile
    #[arg(long, value_name = "STAGE", default_value = "expr")]
    emit: Stage,
    #[command(flatten)]
    scheme: SchemeOptions,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Stage {
    /// A .halt file that holds one expression of core forms
    Expr,
    /// Assembly text
    Asm,
    /// A .halt file that holds instructions
    Image,
}

pub fn run(arguments: &Arguments) -> Result<(), Error> {
    let input = Input::read(&arguments.file, Some(Language::Scheme))?;
    let options = arguments.scheme.apply(Options::default());
    let mut expander = front::expander(&options);
    let code = input.source().stand_alone(&mut expander, &mut SystemHost::default(), &options);
    let code = code.map_err(|error| input.blame_extension(error))?;

    let target = match &arguments.output {
        Some(target) => target.clone(),
        None if arguments.emit == Stage::Asm => "-".into(),
        None => output::beside(&arguments.file),
    };
    output::refuse_overwrite(&target, &arguments.file)?;
    code.scheme_files().iter().try_for_each(|name| output::refuse_overwrite(&target, Path::new(&**name)))?;

    let bytes = match arguments.emit {
        Stage::Expr => code.into_expression(&expander)?.to_bytes(),
        Stage::Asm => disassemble(&code.into_program()?).into_bytes(),
        Stage::Image => code.into_program()?.to_bytes(),
    };
    output::write(&target, &bytes)
}
