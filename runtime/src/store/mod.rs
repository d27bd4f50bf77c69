//! Where the server's state is kept: three stores behind one interface. `docs/internals/store.md` has the format.
//!
//! A store holds ordered spaces of byte keys and byte values, and knows nothing of types or programs.

mod changes;
mod error;
mod memory;
pub mod pool;
mod postgres;
mod range;
mod read_ahead;
#[cfg(test)]
mod scan_tests;
mod session;
mod sqlite;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;
use std::time::{Duration, SystemTime};

use rpcc_server_options::Limits;

pub use self::changes::{Changed, ReadRecorder, ReadSet};
pub use self::error::{Fenced, Place, StoreError, StoreResult};
pub use self::range::{Batch, Direction, KeyRange, LONGEST_IN_BATCH, Scan};
pub use self::session::Session;

/// The format of a new database, which the first release can open too.
const FIRST_FORMAT: i64 = 1;

/// The latest format, which may have indexes and other managed stores.
const FORMAT: i64 = 2;

/// A database has the latest format while this space has an entry. The commit that changes it records the format.
pub const LATEST_FORMAT: Space = "#format";

/// The name of a `store` binding, or one of the runtime's own, which start with `#`.
pub type Space = &'static str;

/// The references that have left a step, under their identities.
pub const REFERENCES: Space = "#references";

/// The type of each `store` binding, under its name.
pub const TYPES: Space = "#types";

/// A commit that changes this space changes the [`SchemaVersion`]. And while a store has the same value here
/// as in [`TYPES`], the database itself refuses the writes of servers that do not look at that version.
pub const FENCES: Space = "#fences";

/// The progress of the migration or the import that is under way.
pub const MIGRATION: Space = "#migration";

/// The space of a name that is not among the program's. Each such name stays in memory, once.
pub fn space(name: &str) -> Space {
    static NAMES: std::sync::Mutex<Vec<Space>> = std::sync::Mutex::new(Vec::new());
    let mut names = pool::lock(&NAMES);
    names.iter().copied().find(|known| *known == name).unwrap_or_else(|| {
        let name = &*name.to_owned().leak();
        names.push(name);
        name
    })
}

/// What the database tells such a server, which puts it in its log.
const FENCE_MESSAGE: &str = "the type of a store has changed, and this server is too old to check it. Stop it; \
    or, if it has the present types, delete the rows of the space #fences from rpcc_entries";

/// Changes whenever a fence goes up or down, so that a replica need not read the types in every step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SchemaVersion(i64);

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

fn moves_a_fence(changes: &Changes) -> bool {
    changes.range((FENCES, Vec::new())..).next().is_some_and(|((space, _), _)| *space == FENCES)
}

/// The format that the database has after these changes, if they set one.
fn new_format(changes: &Changes) -> Option<i64> {
    let change = changes.get(&(LATEST_FORMAT, Vec::new()))?;
    Some(if change.record().is_some() { FORMAT } else { FIRST_FORMAT })
}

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

pub trait Store: Send + Sync {
    /// An `exclusive` transaction keeps other writers waiting, so that it is sure to get through.
    fn begin(&self, exclusive: bool) -> StoreResult<Box<dyn Transaction + '_>>;

    /// Removes what has expired by `now`.
    fn sweep(&self, now: Time) -> StoreResult<()>;

    /// What the commits of all replicas have changed since the last call, if that is at most so many keys. The first
    /// call starts the log, and gives [`Changed::Anything`].
    fn changes(&self, most: usize) -> StoreResult<Changed>;

    /// Hears that a session of this process has committed changes.
    fn committed(&self) {}

    /// Whether `begin` would have to wait for a connection.
    fn is_saturated(&self) -> bool {
        false
    }

    /// Brings the database to the layout that is fastest. The store works without it.
    fn upgrade(&self) -> StoreResult<()> {
        Ok(())
    }

    /// Tidies up before the process ends. No write depends on it.
    fn close(&self) {}
}

/// A serializable transaction. Its reads see one state of the store, and to drop it is to roll it back.
pub trait Transaction {
    fn get(&mut self, space: Space, key: &[u8]) -> StoreResult<Option<Record>>;

    /// From `from` up to but without `to`, which is not before it.
    fn scan(&mut self, space: Space, from: &[u8], to: Option<&[u8]>) -> StoreResult<Rows>;

    fn batch(&mut self, scan: &Scan) -> StoreResult<Batch>;

    fn count_range(&mut self, space: Space, range: &KeyRange) -> StoreResult<u64>;

    fn count(&mut self, space: Space) -> StoreResult<u64> {
        self.count_range(space, &KeyRange::default())
    }

    fn schema_version(&mut self) -> StoreResult<SchemaVersion>;

    /// Under any other version, its reads and its commit fail with [`StoreError::SchemaChanged`].
    fn require_schema(&mut self, version: SchemaVersion);

    /// Says before the first read that one snapshot will do, so that no writer need give way to this transaction.
    fn only_reads(&mut self) {}

    /// Drops all the rows of `space`, and moves those of `with` there, without bringing any into this process.
    /// The transaction must be exclusive, must not read either space afterwards, and must commit some change.
    fn replace_space(&mut self, space: Space, with: Option<Space>) -> StoreResult<()>;

    /// How many different reads it remembers in this process, to check them when it commits.
    fn remembered_reads(&self) -> usize {
        0
    }

    /// Returns once the changes are durable.
    fn commit(self: Box<Self>, changes: Changes) -> StoreResult<()>;
}

pub enum Location {
    Memory,
    Sqlite(PathBuf),
    Postgres(String),
}

impl Location {
    pub fn parse(url: &str) -> Option<Location> {
        if postgres::is_connection_string(url) {
            return Some(Location::Postgres(url.to_owned()));
        }
        match url.split_once(':')? {
            ("memory", "") => Some(Location::Memory),
            // An absolute path is never one of SQLite's special names.
            ("sqlite", path) => std::path::absolute(path).ok().map(Location::Sqlite),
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
    if found > FORMAT { Err(StoreError::NewerFormat { found, known: FORMAT }) } else { Ok(()) }
}
