//! What stands in for a board: an entry point, three system calls of x86-64 Linux, and the memory routines
//! that the compiler calls. On a bare-metal target, Rust supplies those routines itself.

use core::arch::{asm, global_asm};
use core::ffi::{CStr, c_char};
use core::fmt;

const READ: usize = 0;
const WRITE: usize = 1;
const EXIT: usize = 60;

global_asm!(
    ".globl _start, memcpy, memmove, memset, memcmp, bcmp, strlen",
    "_start:  mov rdi, rsp; call {start}",
    "memmove: mov rax, rdi; sub rax, rsi; cmp rax, rdx; jae memcpy",
    "         mov rax, rdi; lea rdi, [rdi+rdx-1]; lea rsi, [rsi+rdx-1]; mov rcx, rdx; std; rep movsb; cld; ret",
    "memcpy:  mov rax, rdi; mov rcx, rdx; rep movsb; ret",
    "memset:  mov r8, rdi; mov eax, esi; mov rcx, rdx; rep stosb; mov rax, r8; ret",
    "bcmp:",
    "memcmp:  mov rcx, rdx; xor eax, eax; repe cmpsb; je 2f",
    "         movzx eax, byte ptr [rdi-1]; movzx ecx, byte ptr [rsi-1]; sub eax, ecx",
    "2:       ret",
    "strlen:  xor eax, eax; mov rcx, -1; repne scasb; not rcx; lea rax, [rcx-1]; ret",
    // This target's `alloc` was built to unwind, so it names these. A panic exits, and never reaches them.
    ".globl rust_eh_personality, _Unwind_Resume",
    "rust_eh_personality: _Unwind_Resume: ud2",
    start = sym start,
);

/// `stack` is as the kernel left it: a count, and then that many C strings.
unsafe extern "C" fn start(stack: *const usize) -> ! {
    // SAFETY: that is the kernel's promise.
    let arguments =
        (1..unsafe { *stack }).map(|index| unsafe { CStr::from_ptr(*stack.add(1 + index) as *const c_char) });
    exit(crate::main(arguments.map(|argument| argument.to_str().unwrap_or_default())))
}

pub fn exit(code: u8) -> ! {
    // SAFETY: the call touches no memory, and does not return.
    unsafe { asm!("syscall", in("rax") EXIT, in("rdi") usize::from(code), options(noreturn, nostack)) }
}

#[derive(Clone, Copy)]
pub struct Stream(usize);

impl Stream {
    pub const INPUT: Stream = Stream(0);
    pub const OUTPUT: Stream = Stream(1);
    pub const ERROR: Stream = Stream(2);

    /// All of the stream, if that leaves room in `buffer`.
    pub fn read_all(self, buffer: &mut [u8]) -> Option<&[u8]> {
        let mut length = 0;
        while length < buffer.len() {
            let room = &mut buffer[length..];
            // SAFETY: `room` can be written.
            match unsafe { self.transfer(READ, room.as_mut_ptr(), room.len()) }? {
                0 => return Some(&buffer[..length]),
                count => length += count,
            }
        }
        None
    }

    pub fn write_all(self, mut bytes: &[u8]) -> Option<()> {
        while !bytes.is_empty() {
            // SAFETY: `bytes` can be read.
            bytes = &bytes[unsafe { self.transfer(WRITE, bytes.as_ptr().cast_mut(), bytes.len()) }?..];
        }
        Some(())
    }

    /// Gives the count of bytes. The kernel must be free to use `length` bytes at `start` as `call` does.
    unsafe fn transfer(self, call: usize, start: *mut u8, length: usize) -> Option<usize> {
        let result: isize;
        // SAFETY: the caller vouches for the memory, and the registers that the kernel changes are named.
        unsafe {
            asm!(
                "syscall",
                inlateout("rax") call => result,
                in("rdi") self.0,
                in("rsi") start,
                in("rdx") length,
                lateout("rcx") _,
                lateout("r11") _,
                options(nostack),
            );
        }
        result.try_into().ok()
    }
}

impl fmt::Write for Stream {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.write_all(text.as_bytes()).ok_or(fmt::Error)
    }
}
