//! What the runtime asks of the operating system that the standard library does not offer.

use std::ffi::{CStr, OsStr, OsString, c_char, c_int};
use std::os::unix::ffi::OsStrExt;
use std::sync::OnceLock;

static ARGUMENTS: OnceLock<Vec<OsString>> = OnceLock::new();

/// Does what Rust's own `main` would, since the executable's `main` is compiled code.
///
/// # Safety
/// `count` and `arguments` are those of `main`.
pub(super) unsafe fn start(count: c_int, arguments: *const *const c_char) {
    // SAFETY: `main` gets that many C strings.
    let argument = |index| unsafe { OsStr::from_bytes(CStr::from_ptr(*arguments.add(index)).to_bytes()) };
    ARGUMENTS.get_or_init(|| (0..count as usize).map(|index| argument(index).to_owned()).collect());
    // A closed pipe and a file at its size limit are then errors that can be reported.
    for signal in [libc::SIGPIPE, libc::SIGXFSZ] {
        // SAFETY: to ignore a signal involves no handler.
        unsafe { libc::signal(signal, libc::SIG_IGN) };
    }
}

/// The command line, with the program's name first.
pub fn arguments() -> &'static [OsString] {
    ARGUMENTS.get().map_or(&[], Vec::as_slice)
}

pub fn physical_memory() -> Option<usize> {
    // SAFETY: `sysconf` only reads.
    let [pages, size] = [libc::_SC_PHYS_PAGES, libc::_SC_PAGESIZE].map(|name| unsafe { libc::sysconf(name) });
    usize::try_from(pages).ok()?.checked_mul(usize::try_from(size).ok()?)
}

/// Raises the limit on open files towards `wanted`, as far as is allowed. Returns how many of them it got.
pub fn allow_open_files(wanted: usize) -> usize {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: both calls get a valid record.
    unsafe {
        if libc::getrlimit(libc::RLIMIT_NOFILE, &mut limit) != 0 || limit.rlim_cur >= wanted as libc::rlim_t {
            return wanted;
        }
        let raised = libc::rlimit { rlim_cur: limit.rlim_max.min(wanted as libc::rlim_t), ..limit };
        (if libc::setrlimit(libc::RLIMIT_NOFILE, &raised) == 0 { raised } else { limit }).rlim_cur as usize
    }
}

pub fn host_name() -> Option<String> {
    let mut name = [0_u8; 256];
    // SAFETY: the call writes no more than the length that it is given.
    let failed = unsafe { libc::gethostname(name.as_mut_ptr().cast(), name.len()) } != 0;
    Some(CStr::from_bytes_until_nul(&name).ok().filter(|_| !failed)?.to_str().ok()?.to_owned())
}

/// Once large blocks have been freed, glibc keeps up to 64 MiB of them in each of its arenas, out of the reach
/// of [`trim_allocator`]. Fixed thresholds stop that. Call it before there is a second thread.
pub fn limit_allocator_caching() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: the settings change only where later blocks come from, and no other thread is allocating.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 512 << 10);
        libc::mallopt(libc::M_TRIM_THRESHOLD, 1 << 20);
    }
}

/// Gives the free pages between live blocks back to the system. Other allocators than glibc's do so unasked.
pub fn trim_allocator() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it takes the allocator's locks, and touches only free memory.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// Lets as many connections wait to be accepted as the system allows, so that a burst is not dropped.
pub fn deepen_backlog(listener: &std::net::TcpListener) {
    // SAFETY: the descriptor is an open listening socket, and a second `listen` only changes its backlog.
    unsafe { libc::listen(std::os::fd::AsRawFd::as_raw_fd(listener), c_int::from(i16::MAX)) };
}

/// SIGTERM and SIGINT, held back so that a thread can wait for them.
#[derive(Clone, Copy)]
pub struct StopSignals(libc::sigset_t);

impl StopSignals {
    /// For this thread, and for those that it starts.
    pub fn block() -> StopSignals {
        // SAFETY: `sigemptyset` initialises the set before the other calls read it.
        unsafe {
            let mut set = std::mem::zeroed();
            libc::sigemptyset(&mut set);
            libc::sigaddset(&mut set, libc::SIGTERM);
            libc::sigaddset(&mut set, libc::SIGINT);
            libc::pthread_sigmask(libc::SIG_BLOCK, &set, std::ptr::null_mut());
            StopSignals(set)
        }
    }

    pub fn wait(&self) {
        let mut signal = 0;
        // SAFETY: the set is initialised and the signal has a place to go.
        while unsafe { libc::sigwait(&self.0, &mut signal) } != 0 {}
    }
}
