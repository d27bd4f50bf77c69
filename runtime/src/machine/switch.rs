//! Entering compiled code on its own stack, and unwinding back to that point.
//!
//! `enter` saves every register that its caller may rely on, and notes where. `unwind` restores them
//! from there, so that `enter` returns at once. Only compiled frames, and runtime frames with nothing to
//! drop, ever lie in between.

use std::arch::naked_asm;

use rpcc_abi::image::Registers;
use rpcc_abi::object::Word;

use super::compiled::Apply;

#[repr(C)]
pub struct Exit {
    pub value: Word,
    pub unwound: Word,
}

/// Calls `apply(registers, closure, argument)` with the pinned register set and a frame pointer of 0, on
/// `stack` unless that is 0. It leaves in `catch` what to pass to [`unwind`].
///
/// # Safety
/// The call itself is sound, and `stack` is 0 or the aligned top of an unused stack.
#[unsafe(naked)]
pub unsafe extern "C" fn enter(
    registers: *mut Registers,
    closure: Word,
    argument: Word,
    apply: Apply,
    catch: *mut usize,
    stack: usize,
) -> Exit {
    #[cfg(target_arch = "x86_64")]
    naked_asm!(
        "push rbp; push rbx; push r12; push r13; push r14; push r15; push rax",
        "mov [r8], rsp",
        "mov rbx, rsp",
        "test r9, r9",
        "cmovnz rsp, r9",
        "xor ebp, ebp",
        "mov r15, rdi",
        "call rcx",
        "mov rsp, rbx",
        "xor edx, edx",
        "jmp {leave}",
        leave = sym leave,
    );
    #[cfg(target_arch = "aarch64")]
    naked_asm!(
        "stp x29, x30, [sp, #-160]!",
        "stp x19, x20, [sp, #16]",
        "stp x21, x22, [sp, #32]",
        "stp x23, x24, [sp, #48]",
        "stp x25, x26, [sp, #64]",
        "stp x27, x28, [sp, #80]",
        "stp d8, d9, [sp, #96]",
        "stp d10, d11, [sp, #112]",
        "stp d12, d13, [sp, #128]",
        "stp d14, d15, [sp, #144]",
        "mov x19, sp",
        "str x19, [x4]",
        "cmp x5, #0",
        "csel x5, x19, x5, eq",
        "mov sp, x5",
        "mov x29, #0",
        "mov x21, x0",
        "blr x3",
        "mov sp, x19",
        "mov x1, #0",
        "b {leave}",
        leave = sym leave,
    );
}

/// # Safety
/// `catch` is from an `enter` of this thread that has not returned, and no frame since has anything to drop.
#[unsafe(naked)]
pub unsafe extern "C" fn unwind(catch: usize) -> ! {
    #[cfg(target_arch = "x86_64")]
    naked_asm!("mov rsp, rdi", "mov edx, 1", "jmp {leave}", leave = sym leave);
    #[cfg(target_arch = "aarch64")]
    naked_asm!("mov sp, x0", "mov x1, #1", "b {leave}", leave = sym leave);
}

/// The end of `enter`, which the two above jump to.
#[unsafe(naked)]
unsafe extern "C" fn leave() {
    #[cfg(target_arch = "x86_64")]
    naked_asm!("pop rcx; pop r15; pop r14; pop r13; pop r12; pop rbx; pop rbp", "ret");
    #[cfg(target_arch = "aarch64")]
    naked_asm!(
        "ldp x19, x20, [sp, #16]",
        "ldp x21, x22, [sp, #32]",
        "ldp x23, x24, [sp, #48]",
        "ldp x25, x26, [sp, #64]",
        "ldp x27, x28, [sp, #80]",
        "ldp d8, d9, [sp, #96]",
        "ldp d10, d11, [sp, #112]",
        "ldp d12, d13, [sp, #128]",
        "ldp d14, d15, [sp, #144]",
        "ldp x29, x30, [sp], #160",
        "ret",
    );
}
