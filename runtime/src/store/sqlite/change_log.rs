//! The log of changed keys, which a file has once a server with watches has used it.
//!
//! SQLite has one writer at a time, so positions rise in the order of commits. The writers keep the log short, and a
//! reader that finds a gap knows that it has fallen behind.

use rusqlite::params;

use super::connection::Connection;
use super::schema;
use crate::store::changes::{is_watchable, is_watchable_sql};
use crate::store::{Changed, Changes, SchemaVersion, StoreResult};

/// It keeps between 16 and 17 thousand keys, and mostly finds nothing to do.
const TRIM: &str = "DELETE FROM rpcc_changes WHERE position <= (SELECT max(position) FROM rpcc_changes) / 1024 * 1024 - 16384";

/// How far a server has read.
#[derive(Clone, Copy)]
pub struct Cursor {
    position: i64,
    version: SchemaVersion,
}

/// The triggers are for writers that do not `append`, such as the first release of rpcc and SQLite's shell.
pub fn create(connection: &Connection) -> StoreResult<()> {
    connection.execute_batch(
        "CREATE TABLE IF NOT EXISTS rpcc_changes (position INTEGER PRIMARY KEY, space TEXT NOT NULL, key BLOB NOT NULL)",
    )?;
    for (event, row) in [("insert", "NEW"), ("update", "NEW"), ("delete", "OLD")] {
        connection.execute_batch(&format!(
            "CREATE TRIGGER IF NOT EXISTS rpcc_log_{event} AFTER {event} ON rpcc_entries WHEN {} BEGIN
                INSERT INTO rpcc_changes VALUES (NULL, {row}.space, {row}.key); {TRIM};
            END",
            is_watchable_sql(row)
        ))?;
    }
    Ok(())
}

fn exists(connection: &Connection) -> StoreResult<bool> {
    Ok(connection.prepare_cached("SELECT 1 FROM sqlite_schema WHERE name = 'rpcc_changes'")?.exists([])?)
}

/// Logs the changes, if the file has a log. A server without watches does so too, for the sake of those with them.
pub fn append(connection: &Connection, changes: &Changes) -> StoreResult<()> {
    if !exists(connection)? {
        return Ok(());
    }
    let mut insert = connection.prepare_cached("INSERT INTO rpcc_changes VALUES (NULL, ?, ?)")?;
    let mut is_long = false;
    for (space, key) in changes.keys().filter(|(space, _)| is_watchable(space)) {
        is_long |= insert.insert(params![space, key])? % 1024 == 0;
    }
    if is_long { connection.run(TRIM) } else { Ok(()) }
}

/// Within one transaction of the caller's.
pub fn read(connection: &Connection, cursor: &mut Option<Cursor>, most: usize) -> StoreResult<Changed> {
    let mut last = connection.prepare_cached("SELECT coalesce(max(position), 0) FROM rpcc_changes")?;
    let now =
        Cursor { position: last.query_one([], |row| row.get(0))?, version: schema::version(connection)? };
    let count = cursor
        .filter(|earlier| earlier.version == now.version)
        .map(|earlier| now.position - earlier.position);
    let changed = match count.and_then(|count| usize::try_from(count).ok()).filter(|&count| count <= most) {
        None => Changed::Anything,
        Some(0) => Changed::Keys(Vec::new()),
        Some(count) => {
            let mut select =
                connection.prepare_cached("SELECT space, key FROM rpcc_changes WHERE position > ?")?;
            let keys =
                select.query_map([now.position - count as i64], |row| Ok((row.get(0)?, row.get(1)?)))?;
            let keys = keys.collect::<Result<Vec<_>, _>>()?;
            if keys.len() == count { Changed::Keys(keys) } else { Changed::Anything }
        }
    };
    *cursor = Some(now);
    Ok(changed)
}
