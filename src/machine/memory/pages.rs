//! Gives unused memory back to the operating system. Only Linux is asked; elsewhere these do nothing.

use crate::machine::Value;

/// Frees the pages under these words, which may then hold anything.
pub fn release(words: &mut [Value]) {
    /// A whole number of pages on every processor.
    #[repr(align(65536))]
    #[cfg(all(feature = "std", target_os = "linux"))]
    struct Pages(#[expect(dead_code, reason = "it only gives the size")] [Value; 8192]);

    #[cfg(all(feature = "std", target_os = "linux"))]
    #[expect(unsafe_code)]
    // SAFETY: any bits are a valid `Value`, and so valid `Pages`. The call only replaces the contents of
    // whole pages that are borrowed mutably. If it fails, they stay as they are.
    unsafe {
        let (_, pages, _) = words.align_to_mut::<Pages>();
        libc::madvise(pages.as_mut_ptr().cast(), size_of_val(pages), libc::MADV_DONTNEED);
    }
    let _ = words;
}

/// Frees the pages that the C library's allocator keeps for later allocations.
pub fn release_freed_allocations() {
    #[cfg(all(feature = "std", target_os = "linux", target_env = "gnu"))]
    #[expect(unsafe_code)]
    // SAFETY: it touches no live allocation, and any thread may call it at any time.
    unsafe {
        libc::malloc_trim(0);
    }
}
