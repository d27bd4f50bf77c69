//! From a `postgres://` URL to a connection whose session is set up for the store.

use std::path::PathBuf;
use std::time::Duration;

use rpcc_server_options::Limits;
use tokio::runtime::Runtime;
use tokio_postgres::config::SslMode;
use tokio_postgres::error::SqlState;
use tokio_postgres::{Client, Config, Error};
use tokio_postgres_rustls::MakeRustlsConnect;

use crate::net::tls;
use crate::store::{StoreError, StoreResult};

/// A scan of the whole table would conflict with every writer, so it is ruled out even while that is small.
const SETTINGS: &str = "
    SET default_transaction_isolation = serializable; SET enable_seqscan = off;
    SET plan_cache_mode = force_generic_plan; SET jit = off";

/// How much longer than its own timeout the database may take, before its silence means that it is gone.
const GRACE: Duration = Duration::from_secs(1);

pub struct Connector {
    config: Config,
    tls: MakeRustlsConnect,
    settings: String,
    patience: Duration,
}

/// It is driven on whichever thread is waiting for it.
pub struct Connection {
    pub client: Client,
    runtime: Runtime,
    patience: Duration,
}

impl Connector {
    pub fn new(url: &str, limits: &Limits) -> StoreResult<Connector> {
        let (url, verify, authorities) = split_verification(url);
        let mut config: Config = url.parse().map_err(|error| StoreError::Failed(describe(&error)))?;
        // A command line is visible to every user of the machine.
        if let (None, Ok(password)) = (config.get_password(), std::env::var("PGPASSWORD")) {
            config.password(password);
        }
        let tls = if verify {
            config.ssl_mode(SslMode::Require);
            tls::verifying(authorities.as_deref()).map_err(|error| StoreError::Failed(error.to_string()))?
        } else {
            tls::encrypting()
        };
        // The database does not notice that a waiting statement has been given up, or that a replica has
        // hung. Without these it would keep their connections and their locks.
        let [statement, transaction] = [limits.max_store_wait, limits.max_step_time + limits.max_store_wait]
            .map(|time| time.as_millis().min(i32::MAX as u128));
        let settings = format!(
            "{SETTINGS}; SET idle_in_transaction_session_timeout = {transaction}; SET statement_timeout = {statement}"
        );
        let patience = limits.max_store_wait + GRACE;
        Ok(Connector { config, tls: MakeRustlsConnect::new(tls), settings, patience })
    }

    pub fn connect(&self) -> StoreResult<Connection> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
        let runtime = runtime.map_err(|error| StoreError::Unavailable(error.to_string()))?;
        let client = wait(&runtime, self.patience, async {
            let (client, connection) = self.config.connect(self.tls.clone()).await?;
            tokio::spawn(connection);
            client.batch_execute(&self.settings).await?;
            Ok(client)
        })?;
        Ok(Connection { client, runtime, patience: self.patience })
    }
}

impl Connection {
    pub fn wait<T>(&self, work: impl Future<Output = StoreResult<T>>) -> StoreResult<T> {
        wait(&self.runtime, self.patience, work)
    }
}

fn wait<T>(
    runtime: &Runtime,
    patience: Duration,
    work: impl Future<Output = StoreResult<T>>,
) -> StoreResult<T> {
    let finished = runtime.block_on(async { tokio::time::timeout(patience, work).await });
    finished.map_err(|_| StoreError::Unavailable("it did not answer in time".to_owned()))?
}

/// Takes out the two parameters of libpq that the driver does not know: whether to verify, and against what.
fn split_verification(url: &str) -> (String, bool, Option<PathBuf>) {
    let (base, query) = url.split_once('?').unwrap_or((url, ""));
    let (mut verify, mut authorities) = (false, None);
    let mut others = Vec::new();
    for parameter in query.split('&').filter(|parameter| !parameter.is_empty()) {
        match parameter.split_once('=') {
            Some(("sslmode", "verify-full" | "verify-ca")) => verify = true,
            Some(("sslrootcert", file)) => {
                verify = true;
                let file = percent_encoding::percent_decode_str(file).decode_utf8_lossy();
                authorities = (file != "system").then(|| PathBuf::from(&*file));
            }
            _ => others.push(parameter),
        }
    }
    (format!("{base}?{}", others.join("&")), verify, authorities)
}

/// Leaves out a database error's detail, which may quote a key.
fn describe(error: &Error) -> String {
    match (error.as_db_error(), std::error::Error::source(error)) {
        (Some(error), _) => error.message().to_owned(),
        (None, Some(source)) => format!("{error}: {source}"),
        (None, None) => error.to_string(),
    }
}

impl From<Error> for StoreError {
    fn from(error: Error) -> StoreError {
        match error.code() {
            Some(
                &SqlState::T_R_SERIALIZATION_FAILURE
                | &SqlState::T_R_DEADLOCK_DETECTED
                | &SqlState::UNIQUE_VIOLATION,
            ) => StoreError::Conflict,
            Some(&SqlState::QUERY_CANCELED | &SqlState::LOCK_NOT_AVAILABLE) => StoreError::Busy,
            Some(&SqlState::DISK_FULL) => StoreError::Full(describe(&error)),
            // The classes of lost connections, exhausted resources and shutdowns, and a standby's refusal.
            Some(state)
                if !["08", "53", "57", "25006"].iter().any(|class| state.code().starts_with(class)) =>
            {
                StoreError::Failed(describe(&error))
            }
            _ => StoreError::Unavailable(describe(&error)),
        }
    }
}
