//! The facade that embedders and the command use.

pub mod memory_host;
#[cfg(feature = "std")]
pub mod system;
#[cfg(feature = "std")]
pub mod text;
