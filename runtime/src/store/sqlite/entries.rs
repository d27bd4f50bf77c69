//! The statements on the entries, and the record of a transaction's reads by which they are checked later.

use std::collections::BTreeMap;

use rpcc_server_options::Limits;
use rusqlite::{OptionalExtension, params};
use sha2::{Digest, Sha256};

use super::connection::Connection;
use crate::store::{
    Batch, Change, Changes, Direction, KeyRange, LONGEST_IN_BATCH, Record, RowBudget, Rows, Scan, Space,
    StoreResult, Time,
};

const GET: &str = "SELECT value, expires FROM rpcc_entries WHERE space = ? AND key = ?";
const CONTAINS: &str = "SELECT 1 FROM rpcc_entries WHERE space = ? AND key = ?";
const SCAN_TO_END: &str = "SELECT key, value FROM rpcc_entries WHERE space = ? AND key >= ? ORDER BY key";
const SCAN_BETWEEN: &str =
    "SELECT key, value FROM rpcc_entries WHERE space = ? AND key >= ? AND key < ? ORDER BY key";
/// `length` does not read a blob. The caller stops at its limit, since SQLite finds each row only when asked for it.
const BATCH_RISING: &str = "SELECT key, iif(length(value) <= ?, value, NULL) FROM rpcc_entries
    WHERE space = ? AND key >= ? AND key < ? ORDER BY key";
const BATCH_FALLING: &str = "SELECT key, iif(length(value) <= ?, value, NULL) FROM rpcc_entries
    WHERE space = ? AND key >= ? AND key < ? ORDER BY key DESC";
const COUNT: &str = "SELECT count(*) FROM rpcc_entries WHERE space = ? AND key >= ? AND key < ?";
/// `REPLACE` would give the row another rowid, and so write its page of the index too.
const PUT: &str = "INSERT INTO rpcc_entries VALUES (?, ?, ?, ?)
    ON CONFLICT (space, key) DO UPDATE SET value = excluded.value, expires = excluded.expires";
const REMOVE: &str = "DELETE FROM rpcc_entries WHERE space = ? AND key = ?";
const SWEEP: &str = "
    DELETE FROM rpcc_entries WHERE (space, key) IN (SELECT space, key FROM rpcc_entries WHERE expires <= ? LIMIT 1000)";

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Read {
    Get(Space, Vec<u8>),
    Scan(Space, Vec<u8>, Option<Vec<u8>>),
    Batch(Scan),
    Count(Space, KeyRange),
}

/// Stands for what a read found, which may be large.
pub type Fingerprint = [u8; 32];

/// What a transaction has relied on.
pub type ReadSet = BTreeMap<Read, Fingerprint>;

fn fingerprint<'a>(parts: impl IntoIterator<Item = &'a [u8]>) -> Fingerprint {
    let add = |digest: Sha256, part: &[u8]| digest.chain_update(part.len().to_le_bytes()).chain_update(part);
    parts.into_iter().fold(Sha256::new(), add).finalize().into()
}

pub fn get(connection: &Connection, space: Space, key: &[u8]) -> StoreResult<(Option<Record>, Fingerprint)> {
    let record = connection.prepare_cached(GET)?.query_row(params![space, key], |row| {
        Ok(Record { value: row.get(0)?, expires: row.get::<_, Option<i64>>(1)?.map(|at| Time(at as u64)) })
    });
    let record = record.optional()?;
    let found = fingerprint(record.as_ref().map(|record| &record.value[..]));
    Ok((record, found))
}

pub fn scan(
    connection: &Connection,
    space: Space,
    from: &[u8],
    to: Option<&[u8]>,
    limits: &Limits,
) -> StoreResult<(Rows, Fingerprint)> {
    let mut statement = connection.prepare_cached(if to.is_some() { SCAN_BETWEEN } else { SCAN_TO_END })?;
    let mut cursor = match to {
        Some(to) => statement.query(params![space, from, to]),
        None => statement.query(params![space, from]),
    }?;
    let (mut rows, mut budget) = (Rows::new(), RowBudget::new(limits));
    while let Some(row) = cursor.next()? {
        rows.push(budget.admit(row.get(0)?, row.get(1)?)?);
    }
    let found = fingerprint(rows.iter().flat_map(|(key, value)| [&key[..], value]));
    Ok((rows, found))
}

pub fn batch(connection: &Connection, scan: &Scan) -> StoreResult<(Batch, Fingerprint)> {
    let text = if scan.direction == Direction::Rising { BATCH_RISING } else { BATCH_FALLING };
    let mut statement = connection.prepare_cached(text)?;
    let parameters = params![LONGEST_IN_BATCH as i64, scan.space, scan.range.from, scan.range.end()];
    let entries = statement.query_map(parameters, |row| Ok((row.get(0)?, row.get(1)?)))?;
    let batch: Batch = entries.take(scan.limit).collect::<Result<_, _>>()?;
    // No row is empty, so that can stand for a value that is left out.
    let found =
        fingerprint(batch.iter().flat_map(|(key, value)| [&key[..], value.as_deref().unwrap_or(&[])]));
    Ok((batch, found))
}

pub fn count(connection: &Connection, space: Space, range: &KeyRange) -> StoreResult<(u64, Fingerprint)> {
    let parameters = params![space, range.from, range.end()];
    let count: i64 = connection.prepare_cached(COUNT)?.query_row(parameters, |row| row.get(0))?;
    Ok((count as u64, fingerprint([&count.to_le_bytes()[..]])))
}

/// Whether each read finds what it found before, and no key that is to be created is there.
pub fn may_apply(
    connection: &Connection,
    reads: &ReadSet,
    changes: &Changes,
    limits: &Limits,
) -> StoreResult<bool> {
    for (read, earlier) in reads {
        let found = match read {
            Read::Get(space, key) => get(connection, space, key)?.1,
            Read::Scan(space, from, to) => scan(connection, space, from, to.as_deref(), limits)?.1,
            Read::Batch(scan) => batch(connection, scan)?.1,
            Read::Count(space, range) => count(connection, space, range)?.1,
        };
        if found != *earlier {
            return Ok(false);
        }
    }
    for (space, key) in created(changes) {
        if connection.prepare_cached(CONTAINS)?.exists(params![space, key])? {
            return Ok(false);
        }
    }
    Ok(true)
}

pub fn created(changes: &Changes) -> impl Iterator<Item = &(Space, Vec<u8>)> {
    changes.iter().filter(|(_, change)| matches!(change, Change::Create(_))).map(|(key, _)| key)
}

pub fn apply(connection: &Connection, changes: &Changes) -> StoreResult<()> {
    for ((space, key), change) in changes {
        match change.record() {
            Some(Record { value, expires }) => {
                let row = params![space, key, value, expires.map(|at| at.0 as i64)];
                connection.prepare_cached(PUT)?.execute(row)?
            }
            None => connection.prepare_cached(REMOVE)?.execute(params![space, key])?,
        };
    }
    Ok(())
}

pub fn replace_space(connection: &Connection, space: Space, with: Option<Space>) -> StoreResult<()> {
    connection.execute("DELETE FROM rpcc_entries WHERE space = ?", [space])?;
    if let Some(with) = with {
        // After a failure the whole transaction is rolled back, so the statement needs no journal of its own.
        connection.execute("UPDATE OR FAIL rpcc_entries SET space = ? WHERE space = ?", [space, with])?;
    }
    Ok(())
}

/// Removes a batch of what has expired, and returns its size.
pub fn sweep(connection: &Connection, now: Time) -> StoreResult<usize> {
    Ok(connection.prepare_cached(SWEEP)?.execute([now.0 as i64])?)
}
