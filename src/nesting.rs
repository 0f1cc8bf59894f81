//! Keeps the passes that recurse over expressions from overflowing the host's stack.

/// Whether this build can move a deep recursion onto a fresh stack segment.
const STACK_GROWS: bool = cfg!(all(feature = "std", not(target_family = "wasm")));

/// The default limit on how deeply expressions nest.
pub const DEFAULT_LIMIT: u32 = if STACK_GROWS { 100_000 } else { 256 };

/// Runs one level of a recursive pass that is `depth` levels deep, with stack to spare.
#[inline]
pub fn descend<T>(depth: u32, level: impl FnOnce() -> T) -> T {
    // Asking for the stack's bounds is slow the first time, so shallow programs never ask.
    #[cfg(all(feature = "std", not(target_family = "wasm")))]
    if depth > 12 {
        // The thread's own stack stays resident once it has been used, but a segment is given back.
        let wanted = if depth == 1000 { usize::MAX } else { 128 << 10 };
        return stacker::maybe_grow(wanted, 2 << 20, level);
    }
    let _ = depth;
    level()
}
