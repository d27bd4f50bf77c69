//! Reads a space in the exact order of its keys, of which the store knows only how they start.
//!
//! A key's **order** is all its sortable bytes. The store sorts by the first [`LONGEST_KEY`] of them, and not at all
//! where a key may hold a `Map`. Entries that it cannot tell apart are **ties**: they are read together and sorted here.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::machine::Context;
use crate::server::step::Step;
use crate::server::step::keys::LONGEST_KEY;
use crate::store::{Direction, KeyRange, Scan, Space};
use crate::value::failure::Outcome;

/// Gives the order of an entry from its stored key and its value.
pub type OrderOf<'a> = &'a dyn Fn(&[u8], &[u8]) -> Outcome<Vec<u8>>;

pub struct Ordered<'a> {
    pub cx: &'a Context,
    pub step: &'a Step,
    pub space: Space,
    /// As in [`Scan`].
    pub points_into: Option<Space>,
    /// Whether all its entries are ties.
    pub has_maps: bool,
    pub order_of: OrderOf<'a>,
}

pub struct Entry {
    pub order: Vec<u8>,
    pub stored_key: Vec<u8>,
    pub value: Vec<u8>,
}

/// Stored keys and values, by their order.
type Sorted = BTreeMap<Vec<u8>, (Vec<u8>, Vec<u8>)>;

/// For each space the ties that were read last, so that a stream does not read them again for each row. They come
/// with the start that they share, and with what `Session::edits` said then.
#[derive(Default)]
pub struct Ties(FxHashMap<Space, (Vec<u8>, u64, Rc<Sorted>)>);

/// The start of a bound or a stored key, if it is so long that its place is among ties.
fn tie_prefix(bytes: &[u8]) -> Option<&[u8]> {
    (bytes.len() > LONGEST_KEY).then(|| &bytes[..LONGEST_KEY])
}

impl Ordered<'_> {
    fn ties(&self, prefix: &[u8]) -> Outcome<Rc<Sorted>> {
        let edits = self.step.session.borrow().edits(self.space);
        if let Some((start, at, sorted)) = self.step.ties.borrow().0.get(self.space)
            && (&**start, *at) == (prefix, edits)
        {
            return Ok(sorted.clone());
        }
        let KeyRange { from, to } = KeyRange::starting_with(prefix);
        let entries = self.step.session.borrow_mut().scan(self.space, &from, to.as_deref())?;
        let ordered = |(key, value): (Vec<u8>, Vec<u8>)| Ok(((self.order_of)(&key, &value)?, (key, value)));
        let sorted = Rc::new(entries.into_iter().map(ordered).collect::<Outcome<Sorted>>()?);
        self.step.ties.borrow_mut().0.insert(self.space, (prefix.to_vec(), edits, sorted.clone()));
        Ok(sorted)
    }

    fn next_tie(&self, prefix: &[u8], range: &KeyRange, direction: Direction) -> Outcome<Option<Entry>> {
        let ties = self.ties(prefix)?;
        Ok(direction.first(ties.range::<[u8], _>(range.bounds())).map(|(order, (stored_key, value))| Entry {
            order: order.clone(),
            stored_key: stored_key.clone(),
            value: value.clone(),
        }))
    }

    /// The first entry whose order is in the range. `ahead` is how many the caller may go on to ask for.
    pub fn next(&self, range: &KeyRange, direction: Direction, ahead: usize) -> Outcome<Option<Entry>> {
        if self.has_maps {
            return self.next_tie(&[], range, direction);
        }
        // It is wider than the range by the ties at its ends.
        let stored = KeyRange {
            from: tie_prefix(&range.from).unwrap_or(&range.from).to_vec(),
            to: range.to.as_deref().and_then(|to| match tie_prefix(to) {
                Some(prefix) => KeyRange::starting_with(prefix).to,
                None => Some(to.to_vec()),
            }),
        };
        let mut scan =
            Scan { space: self.space, range: stored, direction, limit: ahead, points_into: self.points_into };
        loop {
            let next = self.step.session.borrow_mut().next(&scan)?;
            self.cx.check(self.step.session.borrow().footprint())?;
            let Some((stored_key, value)) = next else { return Ok(None) };
            scan.range = match tie_prefix(&stored_key) {
                None if range.contains(&stored_key) => {
                    return Ok(Some(Entry { order: stored_key.clone(), stored_key, value }));
                }
                None => scan.range.after(&stored_key, direction),
                Some(prefix) => match self.next_tie(prefix, range, direction)? {
                    None => scan.range.beyond(&KeyRange::starting_with(prefix), direction),
                    found => return Ok(found),
                },
            };
        }
    }

    pub fn count(&self, range: &KeyRange) -> Outcome<u64> {
        let count_ties = |prefix| Ok(self.ties(prefix)?.range::<[u8], _>(range.bounds()).count() as u64);
        if self.has_maps && !range.is_all() {
            return count_ties(&[]);
        }
        // The store counts what lies between the ties at the two ends.
        let (first, last) = (tie_prefix(&range.from), range.to.as_deref().and_then(tie_prefix));
        let (mut between, mut total) = (range.clone(), 0);
        if let Some(prefix) = last {
            total += count_ties(prefix)?;
            between = between.beyond(&KeyRange::starting_with(prefix), Direction::Falling);
        }
        if let Some(prefix) = first.filter(|_| first != last) {
            total += count_ties(prefix)?;
            between = between.beyond(&KeyRange::starting_with(prefix), Direction::Rising);
        }
        Ok(total + self.step.session.borrow_mut().count_range(self.space, &between)?)
    }
}
