//! Turns any bytes into a program, so that a fuzzer gets past the checks that random text would fail.

mod assembly;
mod scheme;

use std::sync::LazyLock;

pub use assembly::assembly;
use halt_vm::Vm;
pub use scheme::scheme;

/// The words of the export lists and of the manual that name something in the library.
static LIBRARY: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let texts =
        [include_str!("../../../src/scheme/library/standard.rs"), include_str!("../../../docs/scheme.md")];
    let is_separator = |c: char| c.is_whitespace() || "\"`(),\\".contains(c);
    let mut names: Vec<&str> = texts.iter().flat_map(|text| text.split(is_separator)).collect();
    names.sort_unstable();
    names.dedup();
    let mut vm = Vm::new((), crate::options().memory(16 << 20)).expect("the memory is granted");
    names.retain(|name| vm.global(name).is_ok());
    names
});

/// The bytes that are still to be turned into choices. After the last, every choice is the first.
struct Choices<'a>(std::slice::Iter<'a, u8>);

impl Choices<'_> {
    fn below(&mut self, bound: usize) -> usize {
        let mut byte = || usize::from(self.0.next().copied().unwrap_or(0));
        (if bound > 256 { byte() << 8 | byte() } else { byte() }) % bound
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }
}
