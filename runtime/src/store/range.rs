//! Ranges of keys, and the request for a batch of the entries in one.

use std::ops::Bound;

use super::Space;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Direction {
    Rising,
    Falling,
}

impl Direction {
    /// The item that comes first in this direction.
    pub fn first<T>(self, mut items: impl DoubleEndedIterator<Item = T>) -> Option<T> {
        match self {
            Direction::Rising => items.next(),
            Direction::Falling => items.next_back(),
        }
    }

    pub fn comes_before(self, key: &[u8], other: &[u8]) -> bool {
        match self {
            Direction::Rising => key < other,
            Direction::Falling => key > other,
        }
    }
}

/// From `from` up to but without `to`. The default has every key.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct KeyRange {
    pub from: Vec<u8>,
    pub to: Option<Vec<u8>>,
}

/// Sorts after every stored key, since none is this long. It lets one statement serve open and closed ranges.
const PAST_ALL: &[u8] = &[0xff; 1100];

impl KeyRange {
    pub fn starting_with(prefix: &[u8]) -> KeyRange {
        let last = prefix.iter().rposition(|&byte| byte != 0xff);
        KeyRange {
            from: prefix.to_vec(),
            to: last.map(|last| [&prefix[..last], &[prefix[last] + 1]].concat()),
        }
    }

    /// The keys that are `prefix` followed by one in this range.
    pub fn under(&self, prefix: &[u8]) -> KeyRange {
        let to = self.to.as_ref().map(|to| [prefix, to].concat());
        KeyRange {
            from: [prefix, &self.from].concat(),
            to: to.or_else(|| KeyRange::starting_with(prefix).to),
        }
    }

    pub fn is_all(&self) -> bool {
        self.from.is_empty() && self.to.is_none()
    }

    pub fn is_empty(&self) -> bool {
        self.to.as_ref().is_some_and(|to| *to <= self.from)
    }

    pub fn contains(&self, key: &[u8]) -> bool {
        *self.from <= *key && self.to.as_deref().is_none_or(|to| key < to)
    }

    /// For a `BTreeMap`, which needs a range that is not backwards.
    pub fn bounds(&self) -> (Bound<&[u8]>, Bound<&[u8]>) {
        let to = self.to.as_deref().map(|to| to.max(&self.from));
        (Bound::Included(&self.from), to.map_or(Bound::Unbounded, Bound::Excluded))
    }

    pub(super) fn end(&self) -> &[u8] {
        self.to.as_deref().unwrap_or(PAST_ALL)
    }

    /// The part that a scan has covered when it has got to this key, with the key.
    pub fn through(&self, key: &[u8], direction: Direction) -> KeyRange {
        match direction {
            Direction::Rising => KeyRange { from: self.from.clone(), to: Some([key, &[0]].concat()) },
            Direction::Falling => KeyRange { from: key.to_vec(), to: self.to.clone() },
        }
    }

    /// The part that is left for a scan that has got to this key, without the key.
    pub fn after(&self, key: &[u8], direction: Direction) -> KeyRange {
        match direction {
            Direction::Rising => KeyRange { from: [key, &[0]].concat(), to: self.to.clone() },
            Direction::Falling => KeyRange { from: self.from.clone(), to: Some(key.to_vec()) },
        }
    }

    /// The part that is left for a scan that has got to the far end of `passed`.
    pub fn beyond(&self, passed: &KeyRange, direction: Direction) -> KeyRange {
        match (direction, &passed.to) {
            (Direction::Rising, Some(end)) => KeyRange { from: end.clone(), to: self.to.clone() },
            (Direction::Rising, None) => KeyRange { from: Vec::new(), to: Some(Vec::new()) },
            (Direction::Falling, _) => KeyRange { from: self.from.clone(), to: Some(passed.from.clone()) },
        }
    }

    /// Whether a scan of `other` starts inside this range.
    pub(super) fn has_start_of(&self, other: &KeyRange, direction: Direction) -> bool {
        match (direction, &other.to) {
            (Direction::Rising, _) => self.contains(&other.from),
            (Direction::Falling, Some(end)) => {
                self.from < *end && self.to.as_ref().is_none_or(|to| end <= to)
            }
            (Direction::Falling, None) => self.to.is_none(),
        }
    }
}

/// Asks for the first entries of a range that is not empty.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Scan {
    pub space: Space,
    pub range: KeyRange,
    pub direction: Direction,
    /// A database may prepare a statement for each limit, so there should be few.
    pub limit: usize,
    /// The space of which the values are keys. A store that is far away fetches those entries along with these.
    pub points_into: Option<Space>,
}

/// Entries in the order of a scan. A value of more than [`LONGEST_IN_BATCH`] bytes is left for `get`, so that to
/// read ahead takes little memory however large the rows are.
pub type Batch = Vec<BatchEntry>;
pub type BatchEntry = (Vec<u8>, Option<Vec<u8>>);

pub const LONGEST_IN_BATCH: usize = 16 << 10;

impl Scan {
    /// The keys of which the batch has all that there are.
    pub fn covered(&self, batch: &Batch) -> KeyRange {
        match batch.last() {
            Some((key, _)) if batch.len() == self.limit => self.range.through(key, self.direction),
            _ => self.range.clone(),
        }
    }
}
