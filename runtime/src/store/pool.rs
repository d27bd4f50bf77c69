//! A bounded pool of things that are costly to make: machines, database connections, turns to write.

use std::ops::{Deref, DerefMut};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// A panic ends the process, so a lock is never found poisoned.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub struct Pool<T> {
    state: Mutex<State<T>>,
    returned: Condvar,
}

struct State<T> {
    /// The last one returned is the first lent, since its memory is warm.
    idle: Vec<T>,
    free: usize,
    waiting: usize,
}

/// A place in a pool. What it holds when it is dropped goes to the next borrower.
pub struct Lease<'p, T> {
    pool: &'p Pool<T>,
    item: Option<T>,
}

impl<T> Pool<T> {
    pub fn new(capacity: usize) -> Pool<T> {
        Pool {
            state: Mutex::new(State { idle: Vec::new(), free: capacity, waiting: 0 }),
            returned: Condvar::new(),
        }
    }

    /// `None` if no place comes free in time. The lease is empty if nothing was idle.
    pub fn lease(&self, patience: Duration) -> Option<Lease<'_, T>> {
        let mut state = lock(&self.state);
        if state.free == 0 {
            state.waiting += 1;
            let waited = self.returned.wait_timeout_while(state, patience, |state| state.free == 0);
            state = waited.unwrap_or_else(PoisonError::into_inner).0;
            state.waiting -= 1;
        }
        state.free = state.free.checked_sub(1)?;
        Some(Lease { pool: self, item: state.idle.pop() })
    }

    pub fn is_exhausted(&self) -> bool {
        lock(&self.state).free == 0
    }

    pub fn take_idle(&self) -> Vec<T> {
        std::mem::take(&mut lock(&self.state).idle)
    }
}

impl<T> Deref for Lease<'_, T> {
    type Target = Option<T>;

    fn deref(&self) -> &Option<T> {
        &self.item
    }
}

impl<T> DerefMut for Lease<'_, T> {
    fn deref_mut(&mut self) -> &mut Option<T> {
        &mut self.item
    }
}

impl<T> Drop for Lease<'_, T> {
    fn drop(&mut self) {
        let mut state = lock(&self.pool.state);
        state.idle.extend(self.item.take());
        state.free += 1;
        // A notification is a system call even when nobody waits.
        if state.waiting > 0 {
            self.pool.returned.notify_one();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_full_pool_refuses_and_a_returned_item_is_lent_again() {
        let pool = Pool::new(1);
        let mut first = pool.lease(Duration::ZERO).unwrap();
        assert_eq!(first.replace(7), None);
        assert!(pool.lease(Duration::ZERO).is_none());
        std::thread::scope(|scope| {
            let second = scope.spawn(|| *pool.lease(Duration::from_secs(60)).unwrap());
            drop(first);
            assert_eq!(second.join().unwrap(), Some(7));
        });
    }
}
