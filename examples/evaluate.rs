//! Evaluates Scheme, passes data both ways, and carries on after an error.

use halt_vm::{Datum, Error, ErrorKind, Options, Source, Symbol, Vm};

/// Run it with `cargo run --example evaluate`.
pub fn main() -> Result<(), Error> {
    // `()` is the host that offers nothing: no input, no output and no files.
    let mut vm = Vm::new((), Options::default().memory(1 << 20).max_steps(10_000_000))?;

    // A list of pairs goes in, and a number comes out.
    vm.define("prices", [(Symbol("tea".into()), 3), (Symbol("cake".into()), 4)])?;
    let total = vm.eval("(apply + (map cdr prices))")?;
    assert_eq!(vm.get::<i64>(&total)?, 7);

    // Code can be data as well as text.
    let form: Datum = "(lambda (n) (map (lambda (i) (* i i)) (iota n)))".parse()?;
    let squares = vm.run(Source::datum(&form))?;

    // A `Value` stays good, however often the collector moves its object.
    vm.eval("(do ((i 0 (+ i 1))) ((= i 1000)) (make-vector 1000 i))")?;
    let list = vm.call(&squares, &[&5])?;
    assert_eq!(vm.get::<Vec<u32>>(&list)?, [0, 1, 4, 9, 16]);
    println!("{}", vm.write(&list)?);

    // Each error has a kind, and leaves the `Vm` fit for use.
    assert_eq!(vm.get::<String>(&list).unwrap_err().kind(), ErrorKind::Conversion);
    let error = vm.eval("(car (cddr prices))").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Fault);
    println!("{error}");
    let count = vm.eval("(length prices)")?;
    assert_eq!(vm.get::<usize>(&count)?, 2);
    Ok(())
}
