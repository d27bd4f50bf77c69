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

    /// Asks for huge pages from `offset` on, and for small ones before it, where they would be wasted.
    pub fn use_huge_pages_from(&self, offset: usize) {
        #[cfg(target_os = "linux")]
        // SAFETY: both ranges are within the region, and this advice does not change their contents.
        unsafe {
            let offset = offset.min(self.length);
            libc::madvise(self.start as *mut _, offset, libc::MADV_NOHUGEPAGE);
            libc::madvise((self.start + offset) as *mut _, self.length - offset, libc::MADV_HUGEPAGE);
        }
        #[cfg(not(target_os = "linux"))]
        let _ = offset;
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
