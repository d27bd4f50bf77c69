//! Stopping compiled code that has run out of stack or of time. It checks neither, so both are signals.

use std::cell::{Cell, OnceCell};
use std::ffi::{c_int, c_void};
use std::io;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Context;
use super::region::{GRAIN, Region};
use super::switch::unwind;

/// Ignored by default, so a stray one does no harm.
const INTERRUPT: c_int = libc::SIGURG;

thread_local! {
    /// The context whose compiled code this thread has entered, or null.
    pub(super) static RUNNING: Cell<*mut Context> = const { Cell::new(std::ptr::null_mut()) };
    static SIGNAL_STACK: OnceCell<SignalStack> = const { OnceCell::new() };
}

/// Why a signal handler unwound, and at which instruction.
#[derive(Clone, Copy)]
pub(super) enum Trap {
    StackOverflow(usize),
    Interrupted(usize),
}

/// Tells a step that its time is up.
#[derive(Default)]
pub struct Alarm(AtomicBool);

impl Alarm {
    pub fn set(&self, ringing: bool) {
        self.0.store(ringing, Ordering::SeqCst);
    }

    #[inline]
    pub fn is_ringing(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// A thread that can be interrupted. Its holder drops it before the thread ends.
pub struct Thread(usize);

impl Thread {
    pub fn current() -> Thread {
        // SAFETY: it has no preconditions.
        Thread(unsafe { libc::pthread_self() } as usize)
    }

    /// Unwinds the thread if it is in compiled code and its alarm is ringing, and else ends any system call.
    pub fn interrupt(&self) {
        // SAFETY: the thread is still alive, as the type demands.
        unsafe { libc::pthread_kill(self.0 as libc::pthread_t, INTERRUPT) };
    }
}

/// Handlers run here, since the stack proper may be full.
struct SignalStack(#[expect(dead_code, reason = "it keeps the memory mapped")] Region);

impl SignalStack {
    fn install() -> io::Result<SignalStack> {
        let region = Region::reserve(2 * GRAIN)?;
        let stack = libc::stack_t { ss_sp: region.start() as *mut _, ss_size: region.length(), ss_flags: 0 };
        // SAFETY: the region stays mapped until `drop` has withdrawn it.
        match unsafe { libc::sigaltstack(&stack, std::ptr::null_mut()) } {
            0 => Ok(SignalStack(region)),
            _ => Err(io::Error::last_os_error()),
        }
    }
}

impl Drop for SignalStack {
    fn drop(&mut self) {
        let stack =
            libc::stack_t { ss_sp: std::ptr::null_mut(), ss_size: 2 * GRAIN, ss_flags: libc::SS_DISABLE };
        // SAFETY: no handler is running on this thread.
        unsafe { libc::sigaltstack(&stack, std::ptr::null_mut()) };
    }
}

/// Readies this thread to run compiled code.
pub(super) fn prepare_thread() -> io::Result<()> {
    static HANDLERS: Once = Once::new();
    HANDLERS.call_once(|| {
        for signal in [libc::SIGSEGV, libc::SIGBUS, INTERRUPT] {
            // SAFETY: all zeroes are an empty action, and `handle` does only what a handler may.
            unsafe {
                let mut action: libc::sigaction = std::mem::zeroed();
                action.sa_sigaction = handle as *const () as usize;
                action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
                libc::sigfillset(&mut action.sa_mask);
                libc::sigaction(signal, &action, std::ptr::null_mut());
            }
        }
    });
    SIGNAL_STACK.with(|stack| {
        if stack.get().is_none() {
            _ = stack.set(SignalStack::install()?);
        }
        Ok(())
    })
}

unsafe extern "C" fn handle(signal: c_int, info: *mut libc::siginfo_t, interrupted: *mut c_void) {
    // SAFETY: the system passes valid records, and `RUNNING` is null or a live context. Compiled frames
    // have nothing to drop. Nor has a runtime function that meets the guard: it can only be in its
    // prologue, because it goes on only if there is ample room.
    unsafe {
        let (counter, argument) = counter_and_argument(interrupted.cast());
        let at = *counter as usize;
        let trap = RUNNING.get().as_ref().and_then(|cx| match signal {
            INTERRUPT => (cx.is_out_of_time() && cx.program().compiled.function_at(at).is_some())
                .then_some((cx, Trap::Interrupted(at))),
            _ => cx.is_stack_guard((*info).si_addr() as usize).then_some((cx, Trap::StackOverflow(at))),
        });
        match trap {
            Some((cx, trap)) => (*counter, *argument) = (unwind as *const () as u64, cx.trap(trap) as u64),
            None if signal == INTERRUPT => {}
            // A real fault: it recurs on return, and ends the process in the usual way.
            None => _ = libc::signal(signal, libc::SIG_DFL),
        }
    }
}

/// Where the interrupted thread's program counter and first argument register are saved.
///
/// # Safety
/// `saved` is what the system passed to a signal handler.
unsafe fn counter_and_argument(saved: *mut libc::ucontext_t) -> (*mut u64, *mut u64) {
    // SAFETY: as the caller promises.
    unsafe {
        let machine = &raw mut (*saved).uc_mcontext;
        #[cfg(all(target_os = "linux", target_arch = "x86_64"))]
        return (
            (&raw mut (*machine).gregs[libc::REG_RIP as usize]).cast(),
            (&raw mut (*machine).gregs[libc::REG_RDI as usize]).cast(),
        );
        #[cfg(all(target_os = "linux", target_arch = "aarch64"))]
        return (&raw mut (*machine).pc, &raw mut (*machine).regs[0]);
        #[cfg(all(target_os = "macos", target_arch = "x86_64"))]
        return (&raw mut (**machine).__ss.__rip, &raw mut (**machine).__ss.__rdi);
        #[cfg(all(target_os = "macos", target_arch = "aarch64"))]
        return (&raw mut (**machine).__ss.__pc, &raw mut (**machine).__ss.__x[0]);
    }
}
