//! The server's store, which is opened only when the program first needs it, and swept from then on.

pub mod catalog;
mod fence;
pub mod schema;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Once, OnceLock};
use std::time::Duration;

use rpcc_server_options::Limits;

use self::catalog::Declared;
use self::fence::Fence;
use crate::server::operations::log;
use crate::store::pool::Pool;
use crate::store::{
    Changed, Changes, Location, REFERENCES, Store, StoreError, StoreResult, Time, Transaction,
};

pub struct State {
    pub location: Location,
    limits: Limits,
    store: OnceLock<Box<dyn Store>>,
    opening: Pool<()>,
    upgrading: Once,
    /// Set once a server with `store` bindings has found their types to be right.
    fence: OnceLock<Fence>,
    /// The references that live in the store, as of the last sweep, and those made here since.
    pub handles: AtomicUsize,
    /// Hears of this server's own commits.
    pub on_commit: OnceLock<Box<dyn Fn() + Send + Sync>>,
}

impl State {
    pub fn new(location: Location, limits: &Limits) -> State {
        let (store, fence, handles) = Default::default();
        State {
            location,
            limits: limits.clone(),
            store,
            opening: Pool::new(1),
            upgrading: Once::new(),
            fence,
            handles,
            on_commit: OnceLock::new(),
        }
    }

    /// From here on, a step fails if it uses one of these stores after another build has changed it.
    pub fn require_types(&self, stores: Vec<Declared>) {
        if !stores.is_empty() {
            self.fence.get_or_init(|| Fence::new(stores));
            self.upgrade_once();
        }
    }

    /// A transaction that only reads, and is in no writer's way.
    pub fn snapshot(&self) -> StoreResult<Box<dyn Transaction + '_>> {
        let mut transaction = self.begin(false)?;
        transaction.only_reads();
        Ok(transaction)
    }

    /// Reads in a transaction of its own, outside any step.
    pub fn read<T>(&self, work: impl Fn(&mut dyn Transaction) -> StoreResult<T>) -> StoreResult<T> {
        retry(|| work(&mut *self.snapshot()?))
    }

    /// Commits the changes that `work` gives, in an exclusive transaction. It must do no harm if it runs again.
    pub fn write<T>(
        &self,
        work: impl Fn(&mut dyn Transaction) -> StoreResult<(Changes, T)>,
    ) -> StoreResult<T> {
        retry(|| {
            let mut transaction = self.begin(true)?;
            let (changes, result) = work(&mut *transaction)?;
            transaction.commit(changes).map(|()| result)
        })
    }

    fn upgrade_once(&self) {
        self.upgrading.call_once(|| {
            if let Err(error) = self.open().and_then(|store| store.upgrade()) {
                log::fault(
                    "upgrade",
                    format_args!("the store keeps its slower layout until the next start: {error:#}"),
                );
            }
        });
    }

    fn open(&self) -> StoreResult<&dyn Store> {
        if self.store.get().is_none() {
            let _opening = self.opening.lease(self.limits.max_store_wait).ok_or(StoreError::Busy)?;
            if self.store.get().is_none() {
                let store = self.location.open(&self.limits)?;
                self.count_handles(&*store)?;
                _ = self.store.set(store);
            }
        }
        Ok(&**self.store.wait())
    }

    fn count_handles(&self, store: &dyn Store) -> StoreResult<()> {
        let mut count = store.begin(false)?.count(REFERENCES);
        if count == Err(StoreError::Conflict) {
            count = store.begin(true)?.count(REFERENCES);
        }
        self.handles.store(count? as usize, Ordering::Relaxed);
        Ok(())
    }

    /// Whether the store answers, if it is in use, and still has the program's types.
    pub fn probe(&self) -> StoreResult<()> {
        let read = || self.store.get().map_or(Ok(()), |_| self.begin(false)?.get("#health", &[]).map(drop));
        read().or_else(|error| match error {
            StoreError::Disconnected | StoreError::SchemaChanged => read(),
            _ => Err(error),
        })?;
        self.check_fences()
    }

    /// Fails if the latest transaction has found any of the program's stores fenced.
    pub fn check_fences(&self) -> StoreResult<()> {
        self.fence.get().map_or(Ok(()), Fence::check_all)
    }

    pub fn keep_swept(&self) -> ! {
        let Limits { max_handle_age, max_answer_age, .. } = self.limits;
        let period = (max_handle_age.min(max_answer_age) / 4)
            .clamp(Duration::from_millis(50), Duration::from_secs(60));
        self.store.wait();
        self.upgrade_once();
        loop {
            match self.sweep(Time::now()) {
                Ok(()) | Err(StoreError::Conflict | StoreError::Disconnected) => {}
                Err(error) => log::fault("sweep", format_args!("{error:#}")),
            }
            std::thread::sleep(period);
        }
    }
}

fn retry<T>(work: impl Fn() -> StoreResult<T>) -> StoreResult<T> {
    let mut reconnections = 0;
    loop {
        match work() {
            Err(StoreError::Conflict) => {}
            Err(StoreError::Disconnected) if reconnections < 3 => reconnections += 1,
            result => return result,
        }
    }
}

impl Store for State {
    fn begin(&self, exclusive: bool) -> StoreResult<Box<dyn Transaction + '_>> {
        let transaction = self.open()?.begin(exclusive)?;
        match self.fence.get() {
            Some(fence) => fence.guard(transaction),
            None => Ok(transaction),
        }
    }

    fn changes(&self, most: usize) -> StoreResult<Changed> {
        self.open()?.changes(most)
    }

    fn committed(&self) {
        self.on_commit.get().inspect(|notify| notify());
    }

    fn is_saturated(&self) -> bool {
        self.store.get().is_some_and(|store| store.is_saturated())
    }

    fn close(&self) {
        self.store.get().inspect(|store| store.close());
    }

    fn sweep(&self, now: Time) -> StoreResult<()> {
        let store = self.open()?;
        store.sweep(now)?;
        self.count_handles(store)
    }
}
