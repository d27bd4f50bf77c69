//! What a watch has read, and what commits have changed. `docs/internals/live.md` says how each store knows that.

use super::{Space, Time};

/// The spaces that no watch can read, as a condition of SQL on the column `space` of `row`.
pub(super) fn is_watchable_sql(row: &str) -> String {
    format!("{row}.space <> '#tokens' AND {row}.space NOT LIKE '#next/%'")
}

pub(super) fn is_watchable(space: Space) -> bool {
    space != "#tokens" && !space.starts_with("#next/")
}

/// What commits have changed between two looks.
#[derive(Debug, PartialEq, Eq)]
pub enum Changed {
    /// Each with its space.
    Keys(Vec<(String, Vec<u8>)>),
    /// The keys are too many, or the log cannot tell which they are.
    Anything,
}

impl Changed {
    pub(super) fn at_most(most: usize, keys: Vec<(String, Vec<u8>)>) -> Changed {
        if keys.len() > most { Changed::Anything } else { Changed::Keys(keys) }
    }
}

/// The keys of a space from `from` up to but without `to`, whether or not they have rows.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ReadRange {
    pub space: Space,
    pub from: Vec<u8>,
    pub to: Option<Vec<u8>>,
}

impl ReadRange {
    /// What all of its keys start with.
    pub fn prefix(&self) -> &[u8] {
        let to = self.to.as_deref().unwrap_or_default();
        &self.from[..self.from.iter().zip(to).take_while(|(low, high)| low == high).count()]
    }

    fn is_below(&self, key: &[u8]) -> bool {
        self.to.as_deref().is_some_and(|to| to <= key)
    }

    /// `later` does not start before this range.
    fn extend_over(&mut self, later: &mut ReadRange) {
        self.to = self.to.take().zip(later.to.take()).map(|(own, other)| own.max(other));
    }
}

/// The ranges that a run has read so far.
pub struct ReadRecorder {
    ranges: Vec<ReadRange>,
    most: usize,
    /// When the first of the records that it has read expires.
    pub expires: Option<Time>,
}

impl ReadRecorder {
    pub fn new(most: usize) -> ReadRecorder {
        ReadRecorder { ranges: Vec::new(), most, expires: None }
    }

    pub fn add_key(&mut self, space: Space, key: &[u8]) {
        self.add_range(space, key, Some(&[key, &[0]].concat()));
    }

    pub fn add_range(&mut self, space: Space, from: &[u8], to: Option<&[u8]>) {
        if to.is_none_or(|to| from < to) {
            self.ranges.push(ReadRange { space, from: from.to_vec(), to: to.map(<[u8]>::to_vec) });
        }
        if self.ranges.len() > 2 * self.most + 64 {
            self.compact();
        }
    }

    /// Joins the ranges that touch. While they are too many it joins neighbours too, which costs reruns but misses
    /// no change.
    fn compact(&mut self) {
        let mut join = |joins: &mut dyn FnMut(&ReadRange, &ReadRange) -> bool| {
            self.ranges.sort_unstable();
            let before = self.ranges.len();
            self.ranges.dedup_by(|later, earlier| {
                let is_joined = earlier.space == later.space && joins(earlier, later);
                is_joined.then(|| earlier.extend_over(later)).is_some()
            });
            (before, self.ranges.len())
        };
        let (_, mut count) =
            join(&mut |earlier, later| earlier.to.as_ref().is_none_or(|to| *to >= later.from));
        while count > self.most {
            let mut is_turn = false;
            let (before, after) = join(&mut |_, _| {
                is_turn = !is_turn;
                is_turn
            });
            count = if after == before { 0 } else { after };
        }
    }

    pub fn finish(mut self) -> ReadSet {
        self.compact();
        ReadSet(self.ranges.into())
    }
}

/// Ranges that are in order and do not touch.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct ReadSet(Box<[ReadRange]>);

impl ReadSet {
    pub fn ranges(&self) -> &[ReadRange] {
        &self.0
    }

    pub fn contains(&self, space: &str, key: &[u8]) -> bool {
        let started = self.0.partition_point(|range| (range.space, &range.from[..]) <= (space, key));
        self.0[..started].last().is_some_and(|range| range.space == space && !range.is_below(key))
    }

    pub fn is_touched_by(&self, changed: &Changed) -> bool {
        match changed {
            Changed::Keys(keys) => keys.iter().any(|(space, key)| self.contains(space, key)),
            Changed::Anything => !self.0.is_empty(),
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    const SPACES: [Space; 2] = ["a", "b"];

    fn key() -> impl Strategy<Value = Vec<u8>> {
        proptest::collection::vec(0..3_u8, 0..4)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn a_read_set_is_exact_within_its_limit_and_only_wider_beyond(
            ranges in proptest::collection::vec((0..2_usize, key(), proptest::option::weighted(0.95, key())), 0..9),
            keys in proptest::collection::vec((0..2_usize, key()), 40),
            most in 1..12_usize,
        ) {
            let mut recorder = ReadRecorder::new(most);
            ranges.iter().for_each(|(space, from, to)| recorder.add_range(SPACES[*space], from, to.as_deref()));
            let set = recorder.finish();
            prop_assert!(set.ranges().len() <= most.max(SPACES.len()));
            for (space, key) in keys {
                let was_read = ranges.iter().any(|(other, from, to)| {
                    *other == space && *from <= key && to.as_ref().is_none_or(|to| key < *to)
                });
                let is_contained = set.contains(SPACES[space], &key);
                prop_assert!(is_contained == was_read || is_contained && ranges.len() > most);
                let has_prefix = |range: &ReadRange| range.space == SPACES[space] && key.starts_with(range.prefix());
                prop_assert!(!is_contained || set.ranges().iter().any(has_prefix));
            }
        }
    }
}
