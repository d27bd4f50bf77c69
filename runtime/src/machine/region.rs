//! Address space that is reserved at once and becomes memory only where it is touched.

use std::io;
use std::ops::Range;

/// A multiple of the page size on every target.
pub const GRAIN: usize = 64 << 10;

pub struct Region {
    start: usize,
    length: usize,
}

impl Region {
    pub fn reserve(length: usize) -> io::Result<Region> {
        let length = length.checked_next_multiple_of(GRAIN).ok_or(io::ErrorKind::OutOfMemory)?;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANON | libc::MAP_NORESERVE;
        let access = libc::PROT_READ | libc::PROT_WRITE;
        // SAFETY: a fresh anonymous mapping at an address of the system's choice overlaps nothing.
        let start = unsafe { libc::mmap(std::ptr::null_mut(), length, access, flags, -1, 0) };
        if start == libc::MAP_FAILED {
            return Err(io::Error::last_os_error());
        }
        // A huge page would make each small step hold megabytes, and under a hypervisor that takes back
        // free memory it costs ten times as much to touch.
        #[cfg(target_os = "linux")]
        // SAFETY: this advice changes no contents.
        unsafe {
            libc::madvise(start, length, libc::MADV_NOHUGEPAGE)
        };
        Ok(Region { start: start as usize, length })
    }

    /// A stack, whose lowest [`GRAIN`] faults when it is touched.
    pub fn stack(length: usize) -> io::Result<Region> {
        let region = Region::reserve(length.saturating_add(GRAIN))?;
        // SAFETY: the pages are this region's own, and nothing uses them yet.
        match unsafe { libc::mprotect(region.start as *mut _, GRAIN, libc::PROT_NONE) } {
            0 => Ok(region),
            _ => Err(io::Error::last_os_error()),
        }
    }

    pub fn start(&self) -> usize {
        self.start
    }

    pub fn end(&self) -> usize {
        self.start + self.length
    }

    pub fn length(&self) -> usize {
        self.length
    }

    /// Gives the memory at these offsets back to the system. Its contents are lost.
    pub fn release(&mut self, offsets: Range<usize>) {
        let from = offsets.start.next_multiple_of(GRAIN);
        let to = offsets.end.next_multiple_of(GRAIN).min(self.length);
        let advice = if cfg!(target_os = "linux") { libc::MADV_DONTNEED } else { libc::MADV_FREE };
        if from < to {
            // SAFETY: the range is within the region and stays mapped.
            unsafe { libc::madvise((self.start + from) as *mut _, to - from, advice) };
        }
    }
}

impl Drop for Region {
    fn drop(&mut self) {
        // SAFETY: the mapping is this region's own, and whatever points into it borrows its owner.
        unsafe { libc::munmap(self.start as *mut _, self.length) };
    }
}
