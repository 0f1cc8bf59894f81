//! Compiles a program once, and runs it in a `Vm` on each of several threads.

use std::thread;

use halt_vm::{Error, MemoryHost, Options, Program, Source, Vm};

const FIBONACCI: &str = "
    (define (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))
    (fib (read))";

/// `Vm`s share nothing but the program, so results travel as Rust data.
fn run(program: &Program, input: &str) -> Result<u64, Error> {
    let mut vm = Vm::new(MemoryHost::new(input), Options::default().memory(1 << 20))?;
    let result = vm.run(Source::program(program))?;
    vm.get(&result)
}

/// Run it with `cargo run --example threads`.
pub fn main() -> Result<(), Error> {
    let program = &Source::scheme("fib.scm", FIBONACCI).to_program(&mut (), &Options::default())?;
    let results: Result<Vec<u64>, Error> = thread::scope(|scope| {
        let workers = ["5", "10", "15", "20"].map(|input| scope.spawn(move || run(program, input)));
        workers.into_iter().map(|worker| worker.join().expect("a `Vm` does not panic")).collect()
    });
    let results = results?;
    assert_eq!(results, [5, 55, 610, 6765]);
    println!("{results:?}");
    Ok(())
}
