//! Finds the primary among the hosts, and sets up a connection to it, directly or through a pooler.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use rpcc_server_options::Limits;
use tokio::runtime::Runtime;
use tokio_postgres::Client;
use tokio_postgres_rustls::MakeRustlsConnect;

use super::error::{denies_login, describe, may_accept_other_encryption};
use super::settings::{Host, Settings};
use super::tls;
use crate::store::{StoreError, StoreResult};

/// A scan of the whole table would conflict with every writer, so it is ruled out even while that is small.
/// So is a bitmap scan: until a table's statistics catch up, it would read and sort a whole range for each batch.
/// The last tells the fence's trigger that this server checks the version of the schema by itself.
const SETTINGS: [&str; 5] = [
    "enable_seqscan = off",
    "enable_bitmapscan = off",
    "plan_cache_mode = force_generic_plan",
    "jit = off",
    "rpcc.checks_schema = on",
];

/// Whether the session was started for this connection. A pooler lends out sessions that it has started
/// itself, and passes the name on by `SET`.
const IS_DIRECT: &str =
    "SELECT source = 'client' AND setting = reset_val FROM pg_settings WHERE name = 'application_name'";

/// How much longer than its own timeout the database may take, before its silence means that it is gone.
const GRACE: Duration = Duration::from_secs(1);

pub struct Connector {
    hosts: Vec<Host>,
    /// The host that was last found to be the primary.
    first: AtomicUsize,
    tls: MakeRustlsConnect,
    settings: Vec<String>,
    host_patience: Duration,
    patience: Duration,
}

/// It is driven on whichever thread is waiting for it.
pub struct Connection {
    pub client: Client,
    /// Through a pooler, each transaction may get another session, so nothing may be left in one. These are then
    /// the statements that must follow each `BEGIN`.
    pub local_settings: Option<String>,
    runtime: Runtime,
    patience: Duration,
}

impl Connector {
    pub fn new(text: &str, limits: &Limits) -> StoreResult<Connector> {
        let Settings { hosts, shuffles_hosts, connect_timeout, tls } =
            Settings::parse(text, &|name| std::env::var(name).ok())?;
        // The database does not notice that a waiting statement has been given up, or that a replica has
        // hung. Without these it would keep their connections and their locks.
        let timeouts = [
            ("statement_timeout", limits.max_store_wait),
            ("idle_in_transaction_session_timeout", limits.max_step_time + limits.max_store_wait),
        ];
        let timeouts =
            timeouts.map(|(name, time)| format!("{name} = {}", time.as_millis().min(i32::MAX as u128)));
        let patience = limits.max_store_wait + GRACE;
        let first = if shuffles_hosts { getrandom::u32().unwrap_or(0) as usize % hosts.len() } else { 0 };
        Ok(Connector {
            first: AtomicUsize::new(first),
            tls: MakeRustlsConnect::new(tls::configure(&tls)?),
            settings: SETTINGS.map(String::from).into_iter().chain(timeouts).collect(),
            // A host that is silent must leave time for the others.
            host_patience: connect_timeout.unwrap_or(patience / hosts.len() as u32).min(patience),
            patience,
            hosts,
        })
    }

    pub fn connect(&self) -> StoreResult<Connection> {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
        let runtime = runtime.map_err(|error| StoreError::Unavailable(error.to_string()))?;
        let first = self.first.load(Ordering::Relaxed);
        let (mut problems, mut is_denied) = (Vec::new(), false);
        for index in (first..self.hosts.len()).chain(0..first) {
            let host = &self.hosts[index];
            match run_within(&runtime, self.host_patience, self.connect_to(host)) {
                Some(Ok((client, local_settings))) => {
                    self.first.store(index, Ordering::Relaxed);
                    return Ok(Connection { client, local_settings, runtime, patience: self.patience });
                }
                Some(Err((problem, denies))) => {
                    problems.push(format!("{}: {problem}", host.name));
                    is_denied |= denies;
                }
                None => problems.push(format!("{}: {SILENCE}", host.name)),
            }
        }
        // A look-up of a name may still be under way.
        runtime.shutdown_background();
        Err(if is_denied { StoreError::Denied } else { StoreError::Unavailable }(problems.join("; ")))
    }

    /// An error comes with whether the database has refused the login.
    async fn connect_to(&self, host: &Host) -> Result<(Client, Option<String>), (String, bool)> {
        let mut config = host.config.clone();
        // This is for each address of the host.
        config.connect_timeout(self.host_patience / 2);
        let (mut problems, mut is_denied) = (Vec::new(), false);
        for mode in host.modes {
            match config.ssl_mode(*mode).connect(self.tls.clone()).await {
                Ok((client, connection)) => {
                    tokio::spawn(connection);
                    let local_settings =
                        self.set_up(&client).await.map_err(|error| (describe(&error), false))?;
                    return Ok((client, local_settings));
                }
                Err(error) => {
                    problems.push(describe(&error));
                    is_denied |= denies_login(&error);
                    if !may_accept_other_encryption(&error) {
                        break;
                    }
                }
            }
        }
        problems.dedup();
        Err((problems.join(", and then "), is_denied))
    }

    async fn set_up(&self, client: &Client) -> Result<Option<String>, tokio_postgres::Error> {
        let set =
            |verb| self.settings.iter().map(|setting| format!("; {verb} {setting}")).collect::<String>();
        if !client.query_typed_one(IS_DIRECT, &[]).await?.try_get(0)? {
            return Ok(Some(set("SET LOCAL")));
        }
        client
            .batch_execute(&format!("SET default_transaction_isolation = serializable{}", set("SET")))
            .await?;
        Ok(None)
    }
}

const SILENCE: &str = "it did not answer in time";

impl Connection {
    pub fn wait<T>(&self, work: impl Future<Output = StoreResult<T>>) -> StoreResult<T> {
        run_within(&self.runtime, self.patience, work)
            .unwrap_or_else(|| Err(StoreError::Unavailable(SILENCE.to_owned())))
    }
}

fn run_within<T>(runtime: &Runtime, patience: Duration, work: impl Future<Output = T>) -> Option<T> {
    runtime.block_on(async { tokio::time::timeout(patience, work).await.ok() })
}
