//! The queue of this process's writers, with group commit: whoever gets the turn also does the jobs of those
//! who wait, so that they share one `fsync`. SQLite's own lock could only be polled.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::store::pool::lock;
use crate::store::{StoreError, StoreResult};

pub struct WriteQueue<Job> {
    state: Mutex<State<Job>>,
    changed: Condvar,
}

type Ticket = u64;

struct State<Job> {
    is_taken: bool,
    next: Ticket,
    /// `None` stands for a writer that wants the turn for itself.
    waiting: BTreeMap<Ticket, Option<Job>>,
    finished: BTreeMap<Ticket, StoreResult<()>>,
    sleepers: usize,
}

/// The right to write, until it is dropped.
pub struct Turn<'q, Job>(&'q WriteQueue<Job>);

impl<Job> State<Job> {
    /// Writers go in order, but any job may take those before it along.
    fn may_go(&self, ticket: Ticket) -> bool {
        let first = self.waiting.first_key_value().zip(self.waiting.get(&ticket));
        !self.is_taken
            && first.is_some_and(|((&first, job), own)| first == ticket || job.is_some() && own.is_some())
    }
}

impl<Job> WriteQueue<Job> {
    pub fn new() -> WriteQueue<Job> {
        let (waiting, finished) = Default::default();
        let state = State { is_taken: false, next: 0, waiting, finished, sleepers: 0 };
        WriteQueue { state: Mutex::new(state), changed: Condvar::new() }
    }

    pub fn turn(&self, patience: Duration) -> StoreResult<Turn<'_, Job>> {
        let (mut state, ticket) = self.wait(None, patience)?;
        state.waiting.remove(&ticket);
        state.is_taken = true;
        Ok(Turn(self))
    }

    /// Returns the result of `job`. If this thread gets the turn, `work` does all the jobs that wait.
    pub fn submit(
        &self,
        job: Job,
        patience: Duration,
        work: impl FnOnce(&[Job]) -> Vec<StoreResult<()>>,
    ) -> StoreResult<()> {
        let (mut state, ticket) = self.wait(Some(job), patience)?;
        if !state.finished.contains_key(&ticket) {
            let group = state.waiting.extract_if(.., |_, job| job.is_some());
            let (tickets, jobs): (Vec<_>, Vec<_>) =
                group.filter_map(|(ticket, job)| Some((ticket, job?))).unzip();
            state.is_taken = true;
            drop(state);
            let turn = Turn(self);
            let results = work(&jobs);
            lock(&self.state).finished.extend(tickets.into_iter().zip(results));
            drop(turn);
            state = lock(&self.state);
        }
        state.finished.remove(&ticket).expect("each job of a group has a result")
    }

    /// Until the writer may go, or its job is finished.
    fn wait(
        &self,
        job: Option<Job>,
        patience: Duration,
    ) -> StoreResult<(MutexGuard<'_, State<Job>>, Ticket)> {
        let mut state = lock(&self.state);
        let ticket = state.next;
        state.next += 1;
        state.waiting.insert(ticket, job);
        let must_wait =
            |state: &mut State<Job>| !state.may_go(ticket) && !state.finished.contains_key(&ticket);
        state.sleepers += 1;
        state = self
            .changed
            .wait_timeout_while(state, patience, must_wait)
            .unwrap_or_else(PoisonError::into_inner)
            .0;
        let gives_up = must_wait(&mut state) && state.waiting.remove(&ticket).is_some();
        if gives_up {
            self.changed.notify_all();
        } else {
            // A job that another thread has begun may be committed, so its result is awaited however long it takes.
            state = self.changed.wait_while(state, must_wait).unwrap_or_else(PoisonError::into_inner);
        }
        state.sleepers -= 1;
        if gives_up { Err(StoreError::Busy) } else { Ok((state, ticket)) }
    }
}

impl<Job> Drop for Turn<'_, Job> {
    fn drop(&mut self) {
        let mut state = lock(&self.0.state);
        state.is_taken = false;
        // A notification is a system call even when nobody waits.
        if state.sleepers > 0 {
            drop(state);
            self.0.changed.notify_all();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn jobs_that_wait_are_done_together_and_each_gets_its_own_result() {
        let (queue, groups) = (WriteQueue::new(), Mutex::new(Vec::new()));
        let result = |job: usize| if job == 1 { Err(StoreError::Conflict) } else { Ok(()) };
        let submit = &|job, patience| {
            queue.submit(job, patience, |jobs| {
                lock(&groups).push(jobs.len());
                jobs.iter().copied().map(result).collect()
            })
        };
        let turn = queue.turn(Duration::ZERO).unwrap();
        assert_eq!(submit(9, Duration::ZERO), Err(StoreError::Busy));
        std::thread::scope(|scope| {
            let writers = [0, 1, 2].map(|job| scope.spawn(move || submit(job, Duration::from_secs(60))));
            rpcc_services::wait_until("all wait", || lock(&queue.state).waiting.len() == 3);
            drop(turn);
            assert_eq!(writers.map(|writer| writer.join().unwrap()), [0, 1, 2].map(result));
        });
        assert_eq!(*lock(&groups), [3]);
    }
}
