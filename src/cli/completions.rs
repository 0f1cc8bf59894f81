//! `halt completions`: a shell's completion script, from the definitions of the arguments.

use std::{path::Path, vec::Vec};

use clap::CommandFactory;

use super::{Halt, output};
use crate::Error;

#[derive(clap::Args)]
pub struct Arguments {
    /// The shell that will read the script
    shell: clap_complete::Shell,
}

pub fn run(arguments: &Arguments) -> Result<(), Error> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Halt::command(), "halt", &mut script);
    output::write(Path::new("-"), &script)
}
