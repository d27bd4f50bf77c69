//! A connection to the file: how it is opened, even on a full disk, and what its errors mean.

use std::ops::Deref;
use std::path::Path;
use std::time::{Duration, Instant};

use rusqlite::config::DbConfig;
use rusqlite::{ErrorCode, ffi};

use crate::store::{StoreError, StoreResult};

pub struct Connection {
    sqlite: rusqlite::Connection,
    /// It keeps every other connection out of the file for as long as it is open.
    pub is_exclusive: bool,
}

impl Connection {
    /// The first connection to a file makes the 32 KiB `-shm` file, through which all connections share the
    /// index of the log. Where there is no room for that, an exclusive connection keeps the index in memory.
    pub fn open(path: &Path, patience: Duration) -> StoreResult<Connection> {
        let connection = retry_while_busy(patience, || match Connection::open_at_once(path, false) {
            Err(StoreError::Full(_)) => Connection::open_at_once(path, true),
            opened => opened,
        })?;
        connection.set_patience(patience)?;
        Ok(connection)
    }

    /// It does not wait for a lock, since two exclusive connections would wait for each other.
    pub fn open_at_once(path: &Path, is_exclusive: bool) -> StoreResult<Connection> {
        let connection = Connection { sqlite: rusqlite::Connection::open(path)?, is_exclusive };
        connection.set_patience(Duration::ZERO)?;
        // The triggers are the fence for servers that do not check the version of the schema.
        connection.set_db_config(DbConfig::SQLITE_DBCONFIG_ENABLE_TRIGGER, false)?;
        if is_exclusive {
            connection.pragma_update(None, "locking_mode", "EXCLUSIVE")?;
        }
        // The first of these reads the file, and so opens its log.
        connection.execute_batch("PRAGMA synchronous = FULL; PRAGMA fullfsync = ON")?;
        Ok(connection)
    }

    pub fn set_patience(&self, patience: Duration) -> StoreResult<()> {
        Ok(self.busy_timeout(patience.min(Duration::from_millis(i32::MAX as u64)))?)
    }

    pub fn run(&self, statement: &str) -> StoreResult<()> {
        self.prepare_cached(statement)?.execute([])?;
        Ok(())
    }

    /// Ends the transaction, unless an error has already done so.
    pub fn rollback(&self) -> StoreResult<()> {
        if self.is_autocommit() { Ok(()) } else { self.run("ROLLBACK") }
    }

    /// SQLite appends a transaction to the log, syncs the log, and then enters the transaction in the index.
    /// After an error in the last two, no connection sees the transaction, but a recovery of the log would.
    pub fn commit(&self) -> StoreResult<()> {
        self.prepare_cached("COMMIT")?.execute([]).map(drop).map_err(|error| {
            match error.sqlite_extended_error_code() {
                Some(ffi::SQLITE_FULL | ffi::SQLITE_IOERR_WRITE | ffi::SQLITE_BUSY) => error.into(),
                _ => StoreError::InDoubt(error.to_string()),
            }
        })
    }
}

impl Deref for Connection {
    type Target = rusqlite::Connection;

    fn deref(&self) -> &rusqlite::Connection {
        &self.sqlite
    }
}

/// For the locks that SQLite does not wait for by itself. The pauses differ, so that rivals drift apart.
pub fn retry_while_busy<T>(patience: Duration, work: impl Fn() -> StoreResult<T>) -> StoreResult<T> {
    let started = Instant::now();
    loop {
        match work() {
            Err(StoreError::Busy) if started.elapsed() < patience => {
                std::thread::sleep(Duration::from_micros(1000 + getrandom::u64().unwrap_or(0) % 10_000));
            }
            done => return done,
        }
    }
}

impl From<rusqlite::Error> for StoreError {
    fn from(error: rusqlite::Error) -> StoreError {
        match error.sqlite_error_code() {
            Some(ErrorCode::DatabaseBusy | ErrorCode::DatabaseLocked) => StoreError::Busy,
            Some(ErrorCode::DiskFull | ErrorCode::SystemIoFailure) => StoreError::Full(error.to_string()),
            _ => StoreError::Failed(error.to_string()),
        }
    }
}
