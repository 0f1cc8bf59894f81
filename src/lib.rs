//! A register VM without a JIT, with a typed assembly and a Scheme that compiles to it.

#![no_std]
#![allow(dead_code, unused_imports)]

extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

#[cfg(feature = "std")]
mod asm;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

mod compile;

mod datum;

mod diagnostic;

mod format;

mod isa;

mod machine;

mod nesting;

mod number;

mod runtime;

mod scheme;

#[cfg(feature = "std")]
mod tools;

mod vm;
