//! Fetches the entries of a scan in batches, and hands them out one by one.
//!
//! A stream holds only its position, so that it can leave the step as a cursor. The batches wait here, where the next
//! call finds them by that position. They are of the transaction's snapshot, so no write makes them stale.

use std::collections::VecDeque;

use super::range::BatchEntry;
use super::{Batch, Direction, KeyRange, Scan, Space, StoreResult, Transaction};

/// Each batch of a scan is this many times the one before, up to the largest.
const GROWTH: usize = 4;
const LARGEST_BATCH: usize = 512;

/// How many scans may take turns, and how much memory they may hold, before the oldest loses its batch.
const MOST_WINDOWS: usize = 256;
const MOST_BYTES: usize = 16 << 20;

#[derive(Default)]
pub struct ReadAhead {
    /// The latest is first.
    windows: VecDeque<Window>,
    bytes: usize,
}

/// All the entries in a range.
struct Window {
    space: Space,
    covered: KeyRange,
    /// By rising key.
    entries: Batch,
    limit: usize,
    bytes: usize,
}

impl ReadAhead {
    pub fn next(
        &mut self,
        transaction: &mut dyn Transaction,
        scan: &Scan,
    ) -> StoreResult<Option<BatchEntry>> {
        let mut range = scan.range.clone();
        while !range.is_empty() {
            let has_start = |window: &Window| {
                window.space == scan.space && window.covered.has_start_of(&range, scan.direction)
            };
            let window = match self.windows.iter().position(has_start) {
                Some(index) => &self.windows[index],
                None => self.fetch(transaction, Scan { range: range.clone(), ..*scan })?,
            };
            let below = |bound: &[u8]| window.entries.partition_point(|(key, _)| **key < *bound);
            let within = below(&range.from)..range.to.as_deref().map_or(window.entries.len(), below);
            if let Some(entry) = scan.direction.first(window.entries[within].iter()) {
                return Ok(Some(entry.clone()));
            }
            range = range.beyond(&window.covered, scan.direction);
        }
        Ok(None)
    }

    fn fetch(&mut self, transaction: &mut dyn Transaction, mut scan: Scan) -> StoreResult<&Window> {
        let leads_here = |window: &Window| {
            window.space == scan.space && scan.range.beyond(&window.covered, scan.direction) == scan.range
        };
        if let Some(used) = self.windows.iter().position(leads_here).and_then(|at| self.windows.remove(at)) {
            self.bytes -= used.bytes;
            scan.limit = scan.limit.max(LARGEST_BATCH.min(used.limit * GROWTH));
        }
        let mut entries = transaction.batch(&scan)?;
        let covered = scan.covered(&entries);
        if scan.direction == Direction::Falling {
            entries.reverse();
        }
        let bytes = entries.iter().map(|(key, value)| key.len() + value.as_ref().map_or(0, Vec::len)).sum();
        self.bytes += bytes;
        while (self.windows.len() >= MOST_WINDOWS || self.bytes > MOST_BYTES)
            && let Some(oldest) = self.windows.pop_back()
        {
            self.bytes -= oldest.bytes;
        }
        self.windows.push_front(Window { space: scan.space, covered, entries, limit: scan.limit, bytes });
        Ok(&self.windows[0])
    }
}
