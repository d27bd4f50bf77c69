//! The tables and triggers of the file, the version of its schema, and the rebuilding of a slow layout.

use super::connection::Connection;
use crate::store::{
    FENCE_MESSAGE, FENCES, FIRST_FORMAT, MIGRATION, SchemaVersion, StoreResult, TYPES, check_format,
};

/// The entries have a rowid, so that a search compares keys in an index. In a table `WITHOUT ROWID` the keys
/// lie with their values, and each comparison with a large row reads all of it.
const TABLES: &str = "
    CREATE TABLE IF NOT EXISTS rpcc_format (version INTEGER PRIMARY KEY);
    CREATE TABLE IF NOT EXISTS rpcc_entries (
        space TEXT NOT NULL, key BLOB NOT NULL, value BLOB NOT NULL, expires INTEGER, PRIMARY KEY (space, key)
    );
    CREATE INDEX IF NOT EXISTS rpcc_expiry ON rpcc_entries (expires) WHERE expires IS NOT NULL;";

/// Makes the tables unless they are there.
pub fn prepare(connection: &Connection) -> StoreResult<()> {
    let is_new = !connection.table_exists(None, "rpcc_format")?;
    if !is_new {
        check_stored_format(connection)?;
    }
    connection.pragma_update(None, "journal_mode", "WAL")?;
    if is_new {
        let version = format!("INSERT OR IGNORE INTO rpcc_format VALUES ({FIRST_FORMAT})");
        connection.execute_batch(&format!("BEGIN IMMEDIATE; {TABLES} {version}; COMMIT"))?;
    }
    Ok(())
}

pub fn check_stored_format(connection: &Connection) -> StoreResult<()> {
    check_format(connection.query_one("SELECT max(version) FROM rpcc_format", [], |row| row.get(0))?)
}

pub fn set_format(connection: &Connection, format: i64) -> StoreResult<()> {
    connection.execute("UPDATE rpcc_format SET version = ?", [format])?;
    Ok(())
}

pub fn version(connection: &Connection) -> StoreResult<SchemaVersion> {
    Ok(SchemaVersion(connection.prepare_cached("PRAGMA user_version")?.query_one([], |row| row.get(0))?))
}

/// It writes the first page of the file, even if the version stays the same.
pub fn add_to_version(connection: &Connection, amount: i64) -> StoreResult<()> {
    Ok(connection.pragma_update(None, "user_version", version(connection)?.0 + amount)?)
}

/// The triggers refuse a write by a bad JSON path, whose error quotes the path. `RAISE` would give the error of
/// a constraint, which the servers that they are for take for a conflict, and retry until their time is up.
pub fn create_fence_triggers(connection: &Connection) -> StoreResult<()> {
    for (event, row) in [("insert", "NEW"), ("update", "NEW"), ("delete", "OLD")] {
        connection.execute_batch(&format!(
            "CREATE TRIGGER IF NOT EXISTS rpcc_fence_{event} BEFORE {event} ON rpcc_entries
            WHEN {row}.space NOT LIKE '#%' BEGIN
                SELECT json_extract('0', '`' || CAST (key AS TEXT) || '`: {FENCE_MESSAGE}')
                FROM rpcc_entries fence JOIN rpcc_entries type USING (key, value)
                WHERE fence.space = '{FENCES}' AND type.space = '{TYPES}';
            END"
        ))?;
    }
    Ok(())
}

pub fn has_fences(connection: &Connection) -> StoreResult<bool> {
    Ok(connection.prepare("SELECT 1 FROM rpcc_entries WHERE space = ?")?.exists([FENCES])?)
}

/// Those of an unfinished migration stay, since it can go on only if they have held all along.
pub fn remove_fences(connection: &Connection) -> StoreResult<()> {
    let statement = "DELETE FROM rpcc_entries WHERE space = ? AND NOT EXISTS (SELECT 1 FROM rpcc_entries WHERE space = ?)";
    connection.execute(statement, [FENCES, MIGRATION])?;
    Ok(())
}

pub fn needs_rebuild(connection: &Connection) -> StoreResult<bool> {
    Ok(connection.prepare("SELECT 1 FROM pragma_table_list('rpcc_entries') WHERE wr")?.exists([])?)
}

/// Moves the entries of a table `WITHOUT ROWID` to one with rowids, within the caller's transaction. They go by way
/// of a temporary file, so that the table takes the pages that it had, and no row is searched for in the slow layout.
pub fn rebuild(connection: &Connection) -> StoreResult<()> {
    connection.execute_batch(&format!(
        "CREATE TEMP TABLE moved AS SELECT * FROM rpcc_entries; DROP TABLE rpcc_entries;
        {TABLES} INSERT INTO rpcc_entries SELECT * FROM moved"
    ))?;
    if has_fences(connection)? { create_fence_triggers(connection) } else { Ok(()) }
}
