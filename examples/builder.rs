//! Emits a code image from Rust, with no text in between, and runs its bytes.

use halt_vm::{BuildError, MemoryHost, Opcode, Options, Program, ProgramBuilder, Register, Source, Vm};

/// What a compiler might emit for these lines of `factorial.tiny`:
///
/// ```text
/// 1   n = 10; product = 1
/// 2   repeat product = product * n; n = n - 1 until n = 0
/// 3   print product
/// ```
fn factorial() -> Result<Program, BuildError> {
    let (n, product) = (Register::General(0), Register::General(1));
    let mut code = ProgramBuilder::new();
    let repeat = code.label("repeat");

    code.source_line("factorial.tiny", 1);
    code.emit(Opcode::Move, [n.into(), 10.into()]);
    code.emit(Opcode::Move, [product.into(), 1.into()]);

    code.source_line("factorial.tiny", 2).place(repeat);
    code.emit(Opcode::Mul, [product.into(), product.into(), n.into()]);
    code.emit(Opcode::Sub, [n.into(), n.into(), 1.into()]);
    code.emit(Opcode::BranchNe, [n.into(), 0.into(), repeat.into()]);

    code.source_line("factorial.tiny", 3);
    code.emit(Opcode::Print, [product.into()]);
    code.finish()
}

/// Run it with `cargo run --example builder`.
pub fn main() -> Result<(), Box<dyn std::error::Error>> {
    let program = factorial()?;
    print!("{}", halt_vm::disassemble(&program));

    // These are the bytes of a `.halt` file.
    let image = program.to_bytes();
    let mut vm = Vm::new(MemoryHost::default(), Options::default())?;
    vm.run(Source::bytes("factorial.halt", &image))?;
    assert_eq!(vm.host::<MemoryHost>().expect("it was made with one").take_output(), "3628800");
    Ok(())
}
