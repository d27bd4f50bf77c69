//! The primitives that read a range of a table or of an index. Each gives one row and the rest of the range, so that
//! a stream holds nothing but its position.

use rpcc_abi::descriptor::IndexKind;

use crate::machine::{Context, IntoValue, Value};
use crate::server::step::Step;
use crate::server::step::cells::table_index;
use crate::server::step::indexes::{ENTRIES, Index, TALLIES};
use crate::server::step::keys::may_have_map;
use crate::server::step::ordered::{Entry, Ordered};
use crate::server::step::tables::Table;
use crate::store::{Direction, KeyRange};
use crate::value::failure::Outcome;
use crate::value::types::{Type, Typed};

/// How many tallies are fetched at first.
const TALLIES_AHEAD: usize = 32;

/// A key of an index, as sortable bytes and encoded, with the number of its rows.
struct Tally {
    order: Vec<u8>,
    count: u64,
    key: Vec<u8>,
}

/// A `Range` of the library holds sortable bytes: its start, and its end if it has one.
fn read_range(range: Value<'_>) -> KeyRange {
    let to = Some(range.slot(1)).filter(|to| to.is_object());
    KeyRange { from: range.slot(0).byte_slice().to_vec(), to: to.map(|to| to.slot(0).byte_slice().to_vec()) }
}

fn range_value<'h>(cx: &'h Context, range: &KeyRange) -> Outcome<Value<'h>> {
    let to = range.to.as_deref().map(|to| cx.bytes(to)).transpose()?;
    cx.object(0, &[cx.bytes(&range.from)?, to.into_value(cx)?])
}

fn in_table<T>(cx: &Context, table: &Table<'_>, read: impl FnOnce(Ordered<'_>) -> Outcome<T>) -> Outcome<T> {
    let order_of = &|key: &[u8], row: &[u8]| table.order(table.decode_key(row, key)?.0);
    let has_maps = may_have_map(cx, table.key);
    read(Ordered { cx, step: Step::of(cx)?, space: table.space, points_into: None, has_maps, order_of })
}

impl Index {
    fn read<T>(&self, cx: &Context, part: &[u8], read: impl FnOnce(Ordered<'_>) -> Outcome<T>) -> Outcome<T> {
        let order_of = &|key: &[u8], value: &[u8]| Ok(self.open(key, value)?.0.to_vec());
        let points_into = (part == ENTRIES).then(|| cx.program().global_name(self.table));
        read(Ordered { cx, step: Step::of(cx)?, space: self.space, points_into, has_maps: false, order_of })
    }

    /// The first of the entries or of the tallies in the range: its order among those, and its content.
    fn next(
        &self,
        cx: &Context,
        part: &[u8],
        range: &KeyRange,
        (direction, ahead): (Direction, usize),
    ) -> Outcome<Option<(Vec<u8>, Vec<u8>)>> {
        let next = self.read(cx, part, |ordered| ordered.next(&range.under(part), direction, ahead))?;
        let open = |Entry { order, stored_key, value }| {
            Ok((order[part.len()..].to_vec(), self.open(&stored_key, &value)?.1.to_vec()))
        };
        next.map(open).transpose()
    }

    /// The first row in the range, with the order of its entry.
    fn next_row(&self, cx: &Context, range: &KeyRange, how: (Direction, usize)) -> Outcome<Option<Entry>> {
        let Some((order, stored_key)) = self.next(cx, ENTRIES, range, how)? else { return Ok(None) };
        let row =
            Step::of(cx)?.session.borrow_mut().get(cx.program().global_name(self.table), &stored_key)?;
        Ok(Some(Entry { order, stored_key, value: row.ok_or_else(|| self.damaged())?.value }))
    }

    fn next_tally(&self, cx: &Context, range: &KeyRange) -> Outcome<Option<Tally>> {
        let Some((order, content)) = self.next(cx, TALLIES, range, (Direction::Rising, TALLIES_AHEAD))?
        else {
            return Ok(None);
        };
        self.open_tally(&content).map(|(count, key)| Some(Tally { order, count, key: key.to_vec() }))
    }

    fn count(&self, cx: &Context, mut range: KeyRange) -> Outcome<u64> {
        if self.kind != IndexKind::Counted {
            return self.read(cx, ENTRIES, |entries| entries.count(&range.under(ENTRIES)));
        }
        let mut total = 0;
        while let Some(Tally { order, count, .. }) = self.next_tally(cx, &range)? {
            (total, range) = (total + count, range.after(&order, Direction::Rising));
        }
        Ok(total)
    }

    /// As `next_tally`, for an index that keeps none. An entry has only sortable bytes, so the key comes from the row.
    fn count_next_key(&self, cx: &mut Context, step: &Step, range: &KeyRange) -> Outcome<Option<Tally>> {
        let Some(first) = self.next_row(cx, range, (Direction::Rising, 1))? else { return Ok(None) };
        let mut keys = self.keys(cx, step, &first.stored_key, &first.value)?.into_iter();
        let (order, key) =
            keys.find(|(order, _)| first.order.starts_with(order)).ok_or_else(|| self.damaged())?;
        let count = self.count(cx, KeyRange::starting_with(&order))?;
        Ok(Some(Tally { order, count, key }))
    }
}

type Row<'h> = (Value<'h>, Value<'h>);

export!(typed table_next(is_falling, ahead, range, table));
fn table_next<'h>(
    cx: &'h Context,
    _: Type,
    is_falling: bool,
    ahead: i64,
    range: Value<'h>,
    table: Typed<'h>,
) -> Outcome<Option<(Row<'h>, Value<'h>)>> {
    let (range, ahead) = (read_range(range), ahead as usize);
    let direction = if is_falling { Direction::Falling } else { Direction::Rising };
    let (rows, next) = match Step::of(cx)?.server.index(table_index(table.value)) {
        Some(index) => (index.rows(cx)?, index.next_row(cx, &range, (direction, ahead))?),
        None => {
            let rows = Table::new(cx, table)?;
            let next = in_table(cx, &rows, |ordered| ordered.next(&range, direction, ahead))?;
            (rows, next)
        }
    };
    let Some(Entry { order, stored_key, value }) = next else { return Ok(None) };
    Ok(Some((rows.decode_row(&stored_key, &value)?, range_value(cx, &range.after(&order, direction))?)))
}

export!(typed table_count(range, table));
fn table_count<'h>(cx: &'h Context, _: Type, range: Value<'h>, table: Typed<'h>) -> Outcome<i64> {
    let range = read_range(range);
    let count = match Step::of(cx)?.server.index(table_index(table.value)) {
        Some(index) => index.count(cx, range),
        None => in_table(cx, &Table::new(cx, table)?, |ordered| ordered.count(&range)),
    };
    Ok(count? as i64)
}

export!(typed index_next_count(range, index) then push_next_count);
fn index_next_count<'h>(
    _: &'h Context,
    _: Type,
    range: Typed<'h>,
    index: Typed<'h>,
) -> Outcome<(KeyRange, usize)> {
    Ok((read_range(range.value), table_index(index.value)))
}

fn push_next_count(cx: &mut Context, (range, global): (KeyRange, usize)) -> Outcome<()> {
    let step = Step::shared(cx);
    let index = step.server.index(global).expect("the library passes an index");
    let next = match index.kind {
        IndexKind::Counted => index.next_tally(cx, &range)?,
        IndexKind::Plain | IndexKind::Unique => index.count_next_key(cx, &step, &range)?,
    };
    let cx = &*cx;
    let value = |Tally { order, count, key }| -> Outcome<_> {
        let rest = range.beyond(&KeyRange::starting_with(&order), Direction::Rising);
        Ok(((index.decode_key(cx, &step, &key)?, count as i64), range_value(cx, &rest)?))
    };
    next.map(value).transpose()?.into_value(cx).map(|result| cx.push(result))
}
