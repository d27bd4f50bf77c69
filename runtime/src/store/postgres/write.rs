//! All the changes of a transaction as one statement.
//!
//! To start a plan costs PostgreSQL more than to write a row. So a statement has parts only for the kinds
//! of change that are there, and a lone row is not wrapped in arrays.

use tokio_postgres::types::{ToSql, Type};

use crate::store::{Change, Changes, Space};

/// Never run. It is there for its lock, which waits for an exclusive transaction.
const AWAIT_TURN: &str = "SELECT FROM rpcc_format FOR SHARE";

/// For each column, the type of one row's parameter and of several rows'.
const TYPES: [(Type, Type); 4] = [
    (Type::TEXT, Type::TEXT_ARRAY),
    (Type::BYTEA, Type::BYTEA_ARRAY),
    (Type::BYTEA, Type::BYTEA_ARRAY),
    (Type::INT8, Type::INT8_ARRAY),
];

/// For puts, creations and removals: how many columns each has, and what goes before and after its rows.
const KINDS: [(usize, &str, &str); 3] = [
    (
        4,
        "INSERT INTO rpcc_entries ",
        " ON CONFLICT (space, key) DO UPDATE SET value = excluded.value, expires = excluded.expires",
    ),
    (4, "INSERT INTO rpcc_entries ", ""),
    // As a join, this would be planned as a scan of every entry while the table is small.
    (
        2,
        "DELETE FROM rpcc_entries WHERE ctid = ANY (ARRAY (
            SELECT (SELECT ctid FROM rpcc_entries WHERE space = gone.space AND key = gone.key) FROM (",
        ") gone (space, key)))",
    ),
];

/// For each of [`KINDS`], whether it has no rows, one, or (at 2) more. The statement depends on nothing else.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Shape([usize; 3]);

/// The rows of each of [`KINDS`].
pub struct Write<'c>([Columns<'c>; 3]);

#[derive(Default)]
struct Columns<'c> {
    spaces: Vec<Space>,
    keys: Vec<&'c [u8]>,
    values: Vec<&'c [u8]>,
    expiries: Vec<Option<i64>>,
}

impl<'c> Write<'c> {
    pub fn new(changes: &'c Changes) -> Write<'c> {
        let [mut puts, mut creations, mut removals] = <[Columns<'c>; 3]>::default();
        for ((space, key), change) in changes {
            let columns = match change {
                Change::Put(_) => &mut puts,
                Change::Create(_) => &mut creations,
                Change::Remove => &mut removals,
            };
            columns.spaces.push(space);
            columns.keys.push(key);
            columns.values.push(change.record().map_or(&[], |record| &record.value));
            columns.expiries.push(change.record().and_then(|record| record.expires).map(|at| at.0 as i64));
        }
        Write([puts, creations, removals])
    }

    pub fn shape(&self) -> Shape {
        Shape(self.0.each_ref().map(|columns| columns.keys.len().min(2)))
    }

    /// The bytes of its values.
    pub fn size(&self) -> usize {
        self.0.iter().flat_map(|columns| &columns.values).map(|value| value.len()).sum()
    }

    pub fn parameters(&self) -> Vec<&(dyn ToSql + Sync)> {
        let mut parameters = Vec::new();
        for (Columns { spaces, keys, values, expiries }, (width, ..)) in self.0.iter().zip(KINDS) {
            let columns: [&(dyn ToSql + Sync); 4] = match keys.len() {
                0 => continue,
                1 => [&spaces[0], &keys[0], &values[0], &expiries[0]],
                _ => [spaces, keys, values, expiries],
            };
            parameters.extend(&columns[..width]);
        }
        parameters
    }
}

impl Shape {
    /// The statement, which checks `guard`, and the types of its parameters.
    pub fn source(self, guard: &str) -> (String, Vec<Type>) {
        let (mut parts, mut types) = (Vec::new(), Vec::new());
        for (rows, (width, before, after)) in self.0.into_iter().zip(KINDS).filter(|&(rows, _)| rows > 0) {
            let columns = TYPES.into_iter().take(width).map(|(one, several)| {
                types.push(if rows == 1 { one } else { several });
                if rows == 1 { format!("${}", types.len()) } else { format!("unnest(${})", types.len()) }
            });
            let columns = columns.collect::<Vec<_>>().join(", ");
            let condition = if parts.is_empty() { guard } else { "true" };
            parts.push(format!("{before}SELECT {columns} WHERE {condition}{after}"));
        }
        let last = parts.pop().expect("a write has a change");
        let others = parts.iter().zip(1..).map(|(part, number)| format!(", part{number} AS ({part})"));
        (format!("WITH turn AS ({AWAIT_TURN}){} {last}", others.collect::<String>()), types)
    }
}
