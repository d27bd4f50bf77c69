//! Where the server's state is kept: three stores behind one interface. `docs/internals/store.md` has the format.
//!
//! A store holds ordered spaces of byte keys and byte values, and knows nothing of types or programs.

mod memory;
pub mod pool;
mod postgres;
mod session;
mod sqlite;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use rpcc_server_options::Limits;
pub use session::Session;

/// The version of the stored format.
const FORMAT: i64 = 1;

/// The name of a `store` binding, or one of the runtime's own, which start with `#`.
pub type Space = &'static str;

/// Milliseconds since 1970.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Time(pub u64);

impl Time {
    pub fn now() -> Time {
        Time(SystemTime::UNIX_EPOCH.elapsed().map_or(0, |elapsed| elapsed.as_millis() as u64))
    }

    pub fn after(self, duration: Duration) -> Time {
        Time(self.0 + duration.as_millis() as u64)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Record {
    pub value: Vec<u8>,
    /// From when a sweep may remove it.
    pub expires: Option<Time>,
}

impl Record {
    pub fn lasting(value: Vec<u8>) -> Record {
        Record { value, expires: None }
    }
}

#[derive(Clone, Debug)]
pub enum Change {
    Put(Record),
    /// As `Put`, but a conflict if the key is there.
    Create(Record),
    Remove,
}

impl Change {
    fn record(&self) -> Option<&Record> {
        match self {
            Change::Put(record) | Change::Create(record) => Some(record),
            Change::Remove => None,
        }
    }
}

pub type Changes = BTreeMap<(Space, Vec<u8>), Change>;

/// Keys with their values, in the order of the keys.
pub type Rows = Vec<(Vec<u8>, Vec<u8>)>;

/// Stops a scan whose rows could not fit the heap of a step, before they have all been fetched.
struct RowBudget(usize);

impl RowBudget {
    /// What a row takes in that heap beside its content: a pair, and a link of the list.
    const OVERHEAD: usize = 48;

    fn new(limits: &Limits) -> RowBudget {
        RowBudget(limits.max_step_memory)
    }

    fn admit(&mut self, key: Vec<u8>, value: Vec<u8>) -> StoreResult<(Vec<u8>, Vec<u8>)> {
        self.0 = self.0.checked_sub(Self::OVERHEAD + value.len()).ok_or(StoreError::TooLarge)?;
        Ok((key, value))
    }
}

pub type StoreResult<T> = Result<T, StoreError>;

pub trait Store: Send + Sync {
    /// An `exclusive` transaction keeps other writers waiting, so that it is sure to get through.
    fn begin(&self, exclusive: bool) -> StoreResult<Box<dyn Transaction + '_>>;

    /// Removes what has expired by `now`.
    fn sweep(&self, now: Time) -> StoreResult<()>;

    /// Whether `begin` would have to wait for a connection.
    fn is_saturated(&self) -> bool {
        false
    }

    /// Tidies up before the process ends. No write depends on it.
    fn close(&self) {}
}

/// A serializable transaction. Its reads see one state of the store, and to drop it is to roll it back.
pub trait Transaction {
    fn get(&mut self, space: Space, key: &[u8]) -> StoreResult<Option<Record>>;

    /// From `from` up to but without `to`, which is not before it.
    fn scan(&mut self, space: Space, from: &[u8], to: Option<&[u8]>) -> StoreResult<Rows>;

    fn count(&mut self, space: Space) -> StoreResult<u64>;

    /// How many different reads it remembers in this process, to check them when it commits.
    fn remembered_reads(&self) -> usize {
        0
    }

    /// Returns once the changes are durable.
    fn commit(self: Box<Self>, changes: Changes) -> StoreResult<()>;
}

/// The strings are the database's own words. They are for the log, and a client never sees them.
#[derive(Debug, PartialEq, Eq)]
pub enum StoreError {
    /// The transaction has not happened, and may succeed if it is run again.
    Conflict,
    /// The connection broke, so a commit may or may not have happened. A new connection may work at once.
    Disconnected,
    Unavailable(String),
    Busy,
    Full(String),
    MemoryFull,
    /// A scan has passed its [`RowBudget`].
    TooLarge,
    Failed(String),
    Damaged,
    NewerFormat(i64),
}

/// The alternate form adds the database's words.
impl fmt::Display for StoreError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            StoreError::Conflict => {
                f.write_str("the step kept conflicting with others (the limit is set by --max-step-time)")
            }
            StoreError::Disconnected | StoreError::Unavailable(_) => {
                f.write_str("the store's database is out of reach")
            }
            StoreError::TooLarge => {
                f.write_str("out of memory for the rows of a table (the limit is set by --max-step-memory)")
            }
            StoreError::Busy => f.write_str(
                "the store is busy (the limits are set by --max-store-wait and --max-store-connections)",
            ),
            StoreError::Full(_) => f.write_str("the store cannot be written: its disk is full or failing"),
            StoreError::MemoryFull => {
                f.write_str("the store is full (the limit is set by --max-store-memory)")
            }
            StoreError::Failed(_) => f.write_str("the store failed"),
            StoreError::Damaged => f.write_str("the store holds a value that is damaged, or of another type"),
            StoreError::NewerFormat(found) => {
                write!(f, "the store has format {found}, which is newer than this server's format {FORMAT}")
            }
        }?;
        match self {
            StoreError::Unavailable(words) | StoreError::Full(words) | StoreError::Failed(words)
                if f.alternate() =>
            {
                write!(f, ": {words}")
            }
            _ => Ok(()),
        }
    }
}

pub enum Location {
    Memory,
    Sqlite(PathBuf),
    Postgres(String),
}

impl Location {
    pub fn parse(url: &str) -> Option<Location> {
        match url.split_once(':')? {
            ("memory", "") => Some(Location::Memory),
            // An absolute path is never one of SQLite's special names.
            ("sqlite", path) => std::path::absolute(path).ok().map(Location::Sqlite),
            ("postgres" | "postgresql", _) => Some(Location::Postgres(url.to_owned())),
            _ => None,
        }
    }

    pub fn open(&self, limits: &Limits) -> StoreResult<Box<dyn Store>> {
        Ok(match self {
            Location::Memory => Box::new(memory::Memory::new(limits)),
            Location::Sqlite(path) => Box::new(sqlite::Sqlite::open(path, limits)?),
            Location::Postgres(url) => Box::new(postgres::Postgres::open(url, limits)?),
        })
    }
}

/// Without PostgreSQL's URL, which may hold a password.
impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Location::Memory => f.write_str("memory:"),
            Location::Sqlite(path) => write!(f, "sqlite:{}", path.display()),
            Location::Postgres(_) => f.write_str("PostgreSQL"),
        }
    }
}

fn check_format(found: i64) -> StoreResult<()> {
    if found > FORMAT { Err(StoreError::NewerFormat(found)) } else { Ok(()) }
}
