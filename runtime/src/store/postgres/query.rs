//! The statements on the entries, and the two ways to run one.

use tokio_postgres::types::{ToSql, Type};
use tokio_postgres::{Client, Error, RowStream, Statement};

use super::write::Shape;
use super::{change_log, schema};
use crate::store::{Direction, LONGEST_IN_BATCH, SchemaVersion};

pub type Parameters<'p> = [&'p (dyn ToSql + Sync)];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Query {
    Get,
    ScanToEnd,
    ScanBetween,
    /// With `follows`, each row also has the value of the entry that its own value is the key of.
    Batch {
        direction: Direction,
        limit: usize,
        follows: bool,
    },
    Count,
    Sweep,
    Changes,
    /// Removes a batch of a space from a key on, and gives the last key.
    Clear,
    /// The same, but it moves the batch to another space.
    Move,
    Write(Shape),
}

#[derive(Clone)]
pub enum Plan {
    Prepared(Statement),
    /// Parsed each time, since a pooler's next session would not have a prepared statement.
    Unprepared(String, Vec<Type>),
}

impl Query {
    /// Its text and the types of its parameters. Given a version of the schema, it fails under any other.
    pub fn source(self, version: Option<SchemaVersion>) -> (String, Vec<Type>) {
        let guard = version.map_or("true".to_owned(), schema::guard);
        let select =
            |columns, rest| format!("SELECT {columns} FROM rpcc_entries WHERE {guard} AND space = $1 {rest}");
        let (text, keys) = match self {
            Query::Get => (select("value, expires", "AND key = $2"), 1),
            Query::ScanToEnd => (select("key, value", "AND key >= $2 ORDER BY key"), 1),
            Query::ScanBetween => (select("key, value", "AND key >= $2 AND key < $3 ORDER BY key"), 2),
            Query::Batch { direction, limit, follows } => {
                // `octet_length` does not fetch a large value.
                let short = format!("CASE WHEN octet_length(value) <= {LONGEST_IN_BATCH} THEN value END");
                let target = format!(
                    ", (SELECT {short} FROM rpcc_entries target WHERE space = $4 AND key = rpcc_entries.value)"
                );
                let order = if direction == Direction::Rising { "ASC" } else { "DESC" };
                let text = format!(
                    "SELECT key, {short}{} FROM rpcc_entries WHERE {guard} AND space = $1 AND key >= $2 AND key < $3
                    ORDER BY key {order} LIMIT {limit}",
                    if follows { &target } else { "" }
                );
                let types = [Type::TEXT, Type::BYTEA, Type::BYTEA].into_iter();
                return (text, types.chain(follows.then_some(Type::TEXT)).collect());
            }
            Query::Count => (select("count(*)", "AND key >= $2 AND key < $3"), 2),
            Query::Sweep => {
                let text = "DELETE FROM rpcc_entries WHERE expires <= $1 AND ctid = ANY (ARRAY (
                    SELECT ctid FROM rpcc_entries WHERE expires <= $1 LIMIT 1000 FOR UPDATE SKIP LOCKED))";
                return (text.to_owned(), vec![Type::INT8]);
            }
            Query::Changes => return change_log::source(),
            Query::Clear | Query::Move => {
                let (change, space) = match self {
                    Query::Move => ("UPDATE rpcc_entries SET space = $3", vec![Type::TEXT]),
                    _ => ("DELETE FROM rpcc_entries", vec![]),
                };
                let batch = select("ctid, key", "AND key >= $2 ORDER BY key LIMIT 5000");
                let text = format!(
                    "WITH batch AS ({batch}), done AS ({change} WHERE ctid = ANY (ARRAY (SELECT ctid FROM batch)))
                    SELECT key FROM batch ORDER BY key DESC LIMIT 1"
                );
                return (text, [vec![Type::TEXT, Type::BYTEA], space].concat());
            }
            Query::Write(shape) => return shape.source(&guard),
        };
        (text, [vec![Type::TEXT], vec![Type::BYTEA; keys]].concat())
    }
}

impl Plan {
    /// The statement has succeeded only once its rows have come to their end.
    pub async fn start(&self, client: &Client, parameters: &Parameters<'_>) -> Result<RowStream, Error> {
        let parameters = parameters.iter().copied();
        match self {
            Plan::Prepared(statement) => client.query_raw(statement, parameters).await,
            Plan::Unprepared(text, types) => {
                client.query_typed_raw(text, parameters.zip(types.clone())).await
            }
        }
    }
}
