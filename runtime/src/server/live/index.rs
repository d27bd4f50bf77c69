//! From a changed key to the groups that may have read it.
//!
//! A range is filed under the bytes that all its keys start with. So a key is looked up once for each length of
//! prefix that is in use, however many groups there are.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::hub::GroupId;
use crate::store::ReadSet;

const LONGEST_PREFIX: usize = 128;

#[derive(Default)]
pub struct ReadIndex {
    /// With the hash of a space and a prefix.
    groups: BTreeSet<(u64, GroupId)>,
    /// How many ranges have a prefix of each length.
    lengths: BTreeMap<usize, usize>,
}

fn hash(space: &str, prefix: &[u8]) -> u64 {
    FxBuildHasher.hash_one((space, prefix))
}

/// The hash and the length of each range's prefix.
fn prefixes(reads: &ReadSet) -> impl Iterator<Item = (u64, usize)> {
    reads.ranges().iter().map(|range| {
        let length = range.prefix().len().min(LONGEST_PREFIX);
        (hash(range.space, &range.from[..length]), length)
    })
}

impl ReadIndex {
    pub fn add(&mut self, group: GroupId, reads: &ReadSet) {
        for (hash, length) in prefixes(reads) {
            self.groups.insert((hash, group));
            *self.lengths.entry(length).or_default() += 1;
        }
    }

    pub fn remove(&mut self, group: GroupId, reads: &ReadSet) {
        for (hash, length) in prefixes(reads) {
            self.groups.remove(&(hash, group));
            self.lengths.entry(length).and_modify(|count| *count -= 1);
        }
        self.lengths.retain(|_, count| *count > 0);
    }

    /// All groups that have read the key, and perhaps others.
    pub fn candidates(&self, space: &str, key: &[u8]) -> impl Iterator<Item = GroupId> {
        let hashes = self.lengths.range(..=key.len()).map(move |(&length, _)| hash(space, &key[..length]));
        hashes.flat_map(|hash| self.groups.range((hash, 0)..=(hash, GroupId::MAX))).map(|&(_, group)| group)
    }
}
