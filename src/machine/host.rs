//! How the machine reaches the world.

/// The world outside the machine.
pub trait Host: Send {}
