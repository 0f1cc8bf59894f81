//! The compiler: the code that it emits, what that code does, and what it costs on huge programs.

mod listings;
mod random;
mod sizes;
