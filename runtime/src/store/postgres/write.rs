//! All the changes of a transaction as one statement.
//!
//! To start a plan costs PostgreSQL more than to write a row. So a statement has parts only for the kinds
//! of change that are there, and a lone row is not wrapped in arrays.

use tokio_postgres::types::{ToSql, Type};

use super::change_log;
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

/// The statement depends on nothing else.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Shape {
    /// For each of [`KINDS`], whether it has no rows, one, or (at 2) more.
    rows: [usize; 3],
    is_logged: bool,
}

pub struct Write<'c> {
    /// The rows of each of [`KINDS`].
    kinds: [Columns<'c>; 3],
    /// Its row in the log of changes, if it has one.
    logged: Option<Option<Vec<u8>>>,
}

#[derive(Default)]
struct Columns<'c> {
    spaces: Vec<Space>,
    keys: Vec<&'c [u8]>,
    values: Vec<&'c [u8]>,
    expiries: Vec<Option<i64>>,
}

impl<'c> Write<'c> {
    pub fn new(changes: &'c Changes, is_logged: bool) -> Write<'c> {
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
        let logged = is_logged.then(|| change_log::pack(changes)).filter(|keys| keys.as_deref() != Some(&[]));
        Write { kinds: [puts, creations, removals], logged }
    }

    pub fn shape(&self) -> Shape {
        Shape {
            rows: self.kinds.each_ref().map(|columns| columns.keys.len().min(2)),
            is_logged: self.logged.is_some(),
        }
    }

    /// The bytes of its values.
    pub fn size(&self) -> usize {
        self.kinds.iter().flat_map(|columns| &columns.values).map(|value| value.len()).sum()
    }

    pub fn parameters(&self) -> Vec<&(dyn ToSql + Sync)> {
        let mut parameters = Vec::new();
        for (Columns { spaces, keys, values, expiries }, (width, ..)) in self.kinds.iter().zip(KINDS) {
            let columns: [&(dyn ToSql + Sync); 4] = match keys.len() {
                0 => continue,
                1 => [&spaces[0], &keys[0], &values[0], &expiries[0]],
                _ => [spaces, keys, values, expiries],
            };
            parameters.extend(&columns[..width]);
        }
        parameters.extend(self.logged.as_ref().map(|keys| keys as &(dyn ToSql + Sync)));
        parameters
    }
}

impl Shape {
    /// The statement, which checks `guard`, and the types of its parameters.
    pub fn source(self, guard: &str) -> (String, Vec<Type>) {
        let (mut parts, mut types) = (Vec::new(), Vec::new());
        let last_kind = self.rows.iter().filter(|&&rows| rows > 0).count().saturating_sub(1);
        for (rows, (width, before, after)) in self.rows.into_iter().zip(KINDS).filter(|&(rows, _)| rows > 0) {
            let columns = TYPES.into_iter().take(width).map(|(one, several)| {
                types.push(if rows == 1 { one } else { several });
                if rows == 1 { format!("${}", types.len()) } else { format!("unnest(${})", types.len()) }
            });
            let columns = columns.collect::<Vec<_>>().join(", ");
            let condition = if parts.is_empty() { guard } else { "true" };
            // The last part is the statement itself, which runs before those in its `WITH`.
            let logging =
                if self.is_logged && parts.len() == last_kind { change_log::LOGS_ITSELF } else { "true" };
            parts.push(format!("{before}SELECT {columns} WHERE {condition} AND {logging}{after}"));
        }
        let last = parts.pop().expect("a write has a change");
        if self.is_logged {
            types.push(Type::BYTEA);
            parts.push(format!("{}${}", change_log::APPEND, types.len()));
        }
        let others = parts.iter().zip(1..).map(|(part, number)| format!(", part{number} AS ({part})"));
        (format!("WITH turn AS ({AWAIT_TURN}){} {last}", others.collect::<String>()), types)
    }
}
