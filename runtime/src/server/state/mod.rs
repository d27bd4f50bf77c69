//! The server's store, which is opened only when the program first needs it, and swept from then on.

pub mod cells;
pub mod schema;
pub mod tables;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use rpcc_server_options::Limits;

use crate::server::operations::log;
use crate::store::pool::Pool;
use crate::store::{Location, Store, StoreError, StoreResult, Time, Transaction};

pub struct State {
    pub location: Location,
    limits: Limits,
    store: OnceLock<Box<dyn Store>>,
    opening: Pool<()>,
    /// The references that live in the store, as of the last sweep, and those made here since.
    pub handles: AtomicUsize,
}

impl State {
    pub fn new(location: Location, limits: &Limits) -> State {
        let (store, handles) = Default::default();
        State { location, limits: limits.clone(), store, opening: Pool::new(1), handles }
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
        let mut count = store.begin(false)?.count(cells::SPACE);
        if count == Err(StoreError::Conflict) {
            count = store.begin(true)?.count(cells::SPACE);
        }
        self.handles.store(count? as usize, Ordering::Relaxed);
        Ok(())
    }

    /// Whether the store answers, if it is in use.
    pub fn probe(&self) -> StoreResult<()> {
        let read =
            || self.store.get().map_or(Ok(()), |store| store.begin(false)?.get("#health", &[]).map(drop));
        read().or_else(|error| if error == StoreError::Disconnected { read() } else { Err(error) })
    }

    pub fn keep_swept(&self) -> ! {
        let Limits { max_handle_age, max_answer_age, .. } = self.limits;
        let period = (max_handle_age.min(max_answer_age) / 4)
            .clamp(Duration::from_millis(50), Duration::from_secs(60));
        self.store.wait();
        loop {
            match self.sweep(Time::now()) {
                Ok(()) | Err(StoreError::Conflict | StoreError::Disconnected) => {}
                Err(error) => log::fault("sweep", format_args!("{error:#}")),
            }
            std::thread::sleep(period);
        }
    }
}

impl Store for State {
    fn begin(&self, exclusive: bool) -> StoreResult<Box<dyn Transaction + '_>> {
        self.open()?.begin(exclusive)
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
