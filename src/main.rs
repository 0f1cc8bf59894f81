//! The `halt` command.

fn main() -> std::process::ExitCode {
    halt_vm::cli::main()
}
