//! Tables and their indexes. An index is a second table with the same rows, in the order of the index's keys.

use std::collections::BTreeMap;
use std::ops::Bound;
use std::rc::Rc;

use rpcc_abi::Prim;
use rpcc_abi::descriptor::IndexKind;

use super::{Control, Frame, Machine, Stop};
use crate::compare::{Key, sort_key};
use crate::term::LambdaId;
use crate::value::{Head, Table, Value};

const ILL_TYPED: Stop = Stop::Stuck("a primitive of tables has arguments that it is not defined on");

pub struct Index {
    name: String,
    is_unique: bool,
    table: Rc<Table>,
    entries: Rc<Table>,
    function: Value,
}

pub fn takes_table(prim: Prim) -> bool {
    prim.params().last().is_some_and(|last| last.name == "Table")
}

fn pair(first: Value, second: Value) -> Value {
    Value::object(Head::Tuple, vec![first, second])
}

fn row((key, value): (&Key, &Value)) -> Value {
    pair(key.value().clone(), value.clone())
}

/// The library's `Range`: sortable bytes from which it starts, and before which it ends.
struct Range {
    head: Head,
    from: Vec<u8>,
    to: Option<Vec<u8>>,
}

impl Range {
    fn of(range: &Value) -> Result<Range, Stop> {
        let (Some(head), [Value::Bytes(from), to]) = (range.head(), range.fields()) else {
            return Err(ILL_TYPED);
        };
        let to = if let [Value::Bytes(to)] = to.fields() { Some(to.to_vec()) } else { None };
        Ok(Range { head, from: from.to_vec(), to })
    }

    fn bounds(&self) -> (Bound<&[u8]>, Bound<&[u8]>) {
        let to = self.to.as_deref().map(|to| to.max(&self.from));
        (Bound::Included(&self.from), to.map_or(Bound::Unbounded, Bound::Excluded))
    }

    /// What is left after the entry at this order.
    fn after(mut self, order: &[u8], is_falling: bool) -> Value {
        match is_falling {
            true => self.to = Some(order.to_vec()),
            false => self.from = [order, &[0]].concat(),
        }
        self.into_value()
    }

    fn into_value(self) -> Value {
        Value::object(self.head, vec![Value::bytes(self.from), Value::option(self.to.map(Value::bytes))])
    }
}

impl Machine<'_> {
    /// Takes note of what `Index.on` or its like has given for the store whose table is `entries`.
    pub(super) fn define_index(
        &mut self,
        thunk: LambdaId,
        definition: &Value,
        store: &Value,
    ) -> Result<(), Stop> {
        let name = self.program.binding_name(thunk).map(str::to_owned);
        let (Some(name), Some(Head::Data(variant)), [Value::Table(table), function], [Value::Table(entries)]) =
            (name, definition.head(), definition.fields(), store.fields())
        else {
            return Err(Stop::Stuck("an index has no definition"));
        };
        super::steps::check_store_function(function)?;
        let is_unique = IndexKind::of_tag(variant.tag) == Some(IndexKind::Unique);
        let (table, entries, function) = (table.clone(), entries.clone(), function.clone());
        let index = Index { name, is_unique, table, entries, function };
        // In a session, the table may have rows already.
        let rows = Vec::from_iter(index.table.borrow().clone());
        rows.iter().try_for_each(|(key, value)| self.update_index(&index, key, None, Some(value)))?;
        self.indexes.push(index.into());
        Ok(())
    }

    pub(super) fn table_primitive(&mut self, prim: Prim, args: &[Value]) -> Result<Value, Stop> {
        let [args @ .., Value::Table(table)] = args else { return Err(ILL_TYPED) };
        Ok(match (prim, args) {
            (Prim::TableGet, [key]) => Value::option(table.borrow().get(&Key::new(key)?).cloned()),
            (Prim::TablePut, [key, value]) => self.write_row(table, Key::new(key)?, Some(value))?,
            (Prim::TableRemove, [key]) => self.write_row(table, Key::new(key)?, None)?,
            (Prim::TableSize, []) => Value::Int(table.borrow().len() as i64),
            (Prim::TableToList, []) => Value::list(table.borrow().iter().map(row)),
            (Prim::TableRange, [from, to]) => {
                let to = Key::new(to)?;
                Value::list(
                    table.borrow().range(Key::new(from)?..).take_while(|(key, _)| **key < to).map(row),
                )
            }
            (Prim::TableCount, [range]) => {
                Value::Int(table.borrow().range::<[u8], _>(Range::of(range)?.bounds()).count() as i64)
            }
            (Prim::TableNext, [Value::Bool(is_falling), _, range]) => {
                let (range, rows) = (Range::of(range)?, table.borrow());
                let mut within = rows.range::<[u8], _>(range.bounds());
                let next = if *is_falling { within.next_back() } else { within.next() };
                Value::option(next.map(|next| pair(row(next), range.after(&next.0.order, *is_falling))))
            }
            (Prim::IndexNextCount, [range]) => Value::option(self.next_count(table, Range::of(range)?)?),
            _ => return Err(ILL_TYPED),
        })
    }

    fn next_count(&mut self, entries: &Rc<Table>, range: Range) -> Result<Option<Value>, Stop> {
        let rows = entries.borrow();
        let within = rows.range::<[u8], _>(range.bounds());
        let Some((first, value)) = within.clone().next() else { return Ok(None) };
        let index = self.indexes.iter().find(|index| Rc::ptr_eq(&index.entries, entries)).cloned();
        let mut keys = self.keys(&*index.ok_or(ILL_TYPED)?, first, Some(value))?.into_iter();
        let (order, key) = keys.find(|(order, _)| first.order.starts_with(order)).ok_or(ILL_TYPED)?;
        let count = within.take_while(|(entry, _)| entry.order.starts_with(&order)).count() as i64;
        // The rest starts past all that start with this key, since a later step may add more of those.
        let rest = match order.iter().rposition(|&byte| byte != 0xff) {
            Some(at) => Range { from: [&order[..at], &[order[at] + 1]].concat(), ..range },
            None => Range { to: Some(Vec::new()), ..range },
        };
        Ok(Some(pair(pair(key, Value::Int(count)), rest.into_value())))
    }

    /// The distinct keys of a row, by their sortable bytes.
    fn keys(
        &mut self,
        index: &Index,
        key: &Key,
        value: Option<&Value>,
    ) -> Result<BTreeMap<Vec<u8>, Value>, Stop> {
        let Some(value) = value else { return Ok(BTreeMap::new()) };
        let keys = self.call(&index.function, [key.value().clone(), value.clone()])?;
        keys.items().map(|key| Ok((sort_key(key)?, key.clone()))).collect()
    }

    fn write_row(&mut self, table: &Rc<Table>, key: Key, value: Option<&Value>) -> Result<Value, Stop> {
        let earlier = table.borrow().get_key_value(&key).map(|(key, value)| (key.clone(), value.clone()));
        for index in self.indexes.clone().iter().filter(|index| Rc::ptr_eq(&index.table, table)) {
            self.update_index(index, &key, earlier.as_ref(), value)?;
        }
        self.journal.write_row(table, key, value.cloned());
        Ok(Value::Unit)
    }

    fn update_index(
        &mut self,
        index: &Index,
        key: &Key,
        earlier: Option<&(Key, Value)>,
        value: Option<&Value>,
    ) -> Result<(), Stop> {
        let entry = |order: &[u8]| key.sorted_by([order, &key.order].concat());
        let new = self.keys(index, key, value)?;
        let (earlier_key, earlier) = earlier.map_or((key, None), |(key, value)| (key, Some(value)));
        for order in self.keys(index, earlier_key, earlier)?.keys() {
            self.journal.write_row(&index.entries, entry(order), None);
        }
        for order in new.keys() {
            let starts_here = (Bound::Included(&order[..]), Bound::Unbounded);
            let is_taken = (index.entries.borrow().range::<[u8], _>(starts_here).next())
                .is_some_and(|(other, _)| other.order.starts_with(order));
            if index.is_unique && is_taken {
                return Err(Stop::Fail(format!(
                    "another row has this key in the unique index `{}`",
                    index.name
                )));
            }
            self.journal.write_row(&index.entries, entry(order), value.cloned());
        }
        Ok(())
    }

    /// Runs a function that stays on this tier, to its end. The frames that wait for the primitive are set aside.
    fn call(&mut self, function: &Value, args: [Value; 2]) -> Result<Value, Stop> {
        let waiting = std::mem::take(&mut self.frames);
        self.values.extend([function.clone()].into_iter().chain(args));
        let mut step = self.apply(2, self.tier);
        let result = loop {
            step = match step {
                Ok(Control::Evaluate(term)) => self.evaluate(term),
                Ok(Control::Deliver(value)) => match self.frames.pop() {
                    Some(frame) => self.resume(frame, value),
                    None => break Ok(value),
                },
                Err(stop @ Stop::Fail(_))
                    if self.frames.iter().any(|frame| matches!(frame, Frame::Recover(_))) =>
                {
                    self.recover(stop).map(Control::Deliver).map_err(|_| Stop::Stuck("a handler is lost"))
                }
                Err(stop) => break Err(stop),
            };
        };
        self.frames = waiting;
        result
    }
}
