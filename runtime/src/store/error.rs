//! What can go wrong in a store, and whether the transaction has then happened.

use std::fmt;

pub type StoreResult<T> = Result<T, StoreError>;

/// The strings are the database's own words. They are for the log, and a client never sees them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StoreError {
    /// The transaction has not happened, and may succeed if it is run again.
    Conflict,
    /// The transaction has not happened, since the types may no longer be the ones that it relied on.
    SchemaChanged,
    /// Another build has changed this store, or is changing it.
    Fenced(&'static str, Fenced),
    /// The connection broke, so a commit may or may not have happened. A new connection may work at once.
    Disconnected,
    Unavailable(String),
    /// The database has answered, and will not let this user in.
    Denied(String),
    /// The disk failed during a commit, which may or may not be there after a restart.
    InDoubt(String),
    Busy,
    /// The disk refused a write, and the transaction has not happened.
    Full(String),
    MemoryFull,
    /// A scan has more rows than fit the heap of a step.
    TooLarge,
    /// What is wrong with the store's URL, and the cure.
    Misconfigured(String),
    Failed(String),
    Damaged(Place),
    NewerFormat {
        found: i64,
        known: i64,
    },
}

/// Why a server may not use a store.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fenced {
    Type,
    Indexes,
    Migration,
}

/// Where a stored value is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Place {
    /// A reference that has left a step.
    Handle,
    Reference(&'static str),
    /// The key may be another user's, so a client never sees it.
    Row {
        table: &'static str,
        key: String,
    },
}

impl StoreError {
    /// Whether a commit that gives this error may have happened all the same.
    pub fn may_have_committed(&self) -> bool {
        matches!(self, StoreError::Disconnected | StoreError::Unavailable(_) | StoreError::InDoubt(_))
    }

    /// Whether the same message may succeed later, here or on another replica. Every error after which a
    /// commit may have happened is temporary, so that the message comes again and its token settles the matter.
    pub fn is_temporary(&self) -> bool {
        matches!(
            self,
            StoreError::Conflict
                | StoreError::SchemaChanged
                | StoreError::Fenced(..)
                | StoreError::Disconnected
                | StoreError::Unavailable(_)
                | StoreError::Denied(_)
                | StoreError::InDoubt(_)
                | StoreError::Busy
        )
    }
}

/// The alternate form adds what is only for the operator.
impl fmt::Display for StoreError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            StoreError::Conflict => {
                f.write_str("the step kept conflicting with others (the limit is set by --max-step-time)")
            }
            StoreError::SchemaChanged => f.write_str("the types of the stores are being changed"),
            StoreError::Fenced(store, Fenced::Type) => {
                write!(f, "this server is out of date: the type of `{store}` has changed since it started")
            }
            StoreError::Fenced(store, Fenced::Indexes) => {
                write!(
                    f,
                    "this server is out of date: the indexes of `{store}` have changed since it started"
                )
            }
            StoreError::Fenced(store, Fenced::Migration) => {
                write!(
                    f,
                    "`{store}` cannot be written while another build's migration converts or indexes it"
                )
            }
            StoreError::Disconnected | StoreError::Unavailable(_) => {
                f.write_str("the store's database is out of reach")
            }
            StoreError::Denied(_) => f.write_str("the store's database refused the login"),
            StoreError::InDoubt(_) => {
                f.write_str("the store's disk is failing, and a write may or may not have happened")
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
            StoreError::Misconfigured(_) => f.write_str("the value of --store is refused"),
            StoreError::Failed(_) => f.write_str("the store failed"),
            StoreError::Damaged(place) => {
                match place {
                    Place::Handle => f.write_str("a stored reference"),
                    Place::Reference(store) | Place::Row { table: store, .. } => write!(f, "`{store}`"),
                }?;
                f.write_str(" holds a value that is damaged, or of another type")
            }
            StoreError::NewerFormat { found, known } => {
                write!(f, "the store has format {found}, which is newer than this server's format {known}")
            }
        }?;
        match self {
            _ if !f.alternate() => Ok(()),
            StoreError::Unavailable(words)
            | StoreError::Denied(words)
            | StoreError::InDoubt(words)
            | StoreError::Full(words)
            | StoreError::Misconfigured(words)
            | StoreError::Failed(words) => write!(f, ": {words}"),
            StoreError::Damaged(Place::Row { key, .. }) => write!(f, ", at the key {key}"),
            _ => Ok(()),
        }
    }
}
