//! What PostgreSQL's errors mean for a transaction.

use tokio_postgres::Error;
use tokio_postgres::error::{Severity, SqlState};

use super::settings::SettingsError;
use crate::store::StoreError;

/// Part of the driver's message, and what to do about it.
const CURES: [(&str, &str); 5] = [
    ("password missing", "give it in PGPASSWORD, or in a ~/.pgpass that only its owner may read"),
    ("UnknownIssuer", "name the file of its authority with `sslrootcert`"),
    (
        "not valid for name",
        "give that name as `host` and the address as `hostaddr`, or use `sslmode=verify-ca` with `sslrootcert`",
    ),
    ("does not allow writes", "list the primary too, as in postgres://one,two/app"),
    ("unsupported authentication method", "let the user log in with a password or a certificate"),
];

/// Leaves out a database error's detail, which may quote a key.
pub fn describe(error: &Error) -> String {
    let text = match (error.as_db_error(), std::error::Error::source(error)) {
        (Some(error), _) => return error.message().to_owned(),
        (None, Some(source)) => format!("{error}: {source}"),
        (None, None) => error.to_string(),
    };
    match CURES.iter().find(|(symptom, _)| text.contains(symptom)) {
        Some((_, cure)) => format!("{text} ({cure})"),
        None => text,
    }
}

/// Whether the database has answered, but wants another user, password or certificate.
pub fn denies_login(error: &Error) -> bool {
    error
        .code()
        .map_or_else(|| describe(error).contains("password missing"), |state| state.code().starts_with("28"))
}

/// Whether a database that has refused a connection may take one with TLS instead of without, or the reverse.
pub fn may_accept_other_encryption(error: &Error) -> bool {
    match error.code() {
        Some(state) => {
            [SqlState::INVALID_AUTHORIZATION_SPECIFICATION, SqlState::PROTOCOL_VIOLATION].contains(state)
        }
        None => error.to_string().contains("TLS"),
    }
}

impl From<Error> for StoreError {
    fn from(error: Error) -> StoreError {
        let Some(reported) = error.as_db_error() else { return StoreError::Unavailable(describe(&error)) };
        // These end the session, perhaps in the middle of a commit, as when the log cannot be synced.
        if matches!(reported.parsed_severity(), Some(Severity::Fatal | Severity::Panic)) {
            return StoreError::Unavailable(describe(&error));
        }
        match *reported.code() {
            SqlState::T_R_SERIALIZATION_FAILURE
            | SqlState::T_R_DEADLOCK_DETECTED
            | SqlState::UNIQUE_VIOLATION => StoreError::Conflict,
            // The room for predicate locks is full, until the transactions that overlap have ended.
            SqlState::OUT_OF_MEMORY if reported.file() == Some("predicate.c") => StoreError::Conflict,
            // Only the check of the schema's version turns text into a number.
            SqlState::INVALID_TEXT_REPRESENTATION => StoreError::SchemaChanged,
            SqlState::QUERY_CANCELED | SqlState::LOCK_NOT_AVAILABLE => StoreError::Busy,
            SqlState::DISK_FULL | SqlState::IO_ERROR => StoreError::Full(describe(&error)),
            // A standby refuses a serializable transaction with the first, and any other that writes with the second.
            SqlState::FEATURE_NOT_SUPPORTED | SqlState::READ_ONLY_SQL_TRANSACTION => StoreError::Disconnected,
            // The classes of lost connections, unknown outcomes, exhausted resources and shutdowns.
            ref state if ["08", "40", "53", "57"].iter().any(|class| state.code().starts_with(class)) => {
                StoreError::Unavailable(describe(&error))
            }
            _ => StoreError::Failed(describe(&error)),
        }
    }
}

impl From<SettingsError> for StoreError {
    fn from(error: SettingsError) -> StoreError {
        StoreError::Misconfigured(error.to_string())
    }
}
