//! The threads that run the server's tasks. tokio watches the sockets and the timers for them.
//!
//! To hand a step to another thread costs more than a small step does, so a step runs in its task, on the
//! thread that read its request. tokio's own scheduler cannot allow that: a long step would hold up the tasks
//! behind it. Here another thread takes over the queue and the sockets, as in Go's scheduler. It is called
//! before the step if steps have been slow lately, and otherwise by a monitor that finds the step still running.

use std::collections::VecDeque;
use std::future::poll_fn;
use std::io;
use std::sync::{Condvar, Mutex, MutexGuard};
use std::task::{Poll, Waker};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use async_task::Runnable;
use tokio::runtime::{Builder, Runtime};

use crate::server::operations::log;
use crate::store::pool::lock;

/// Compiled code has a stack of its own, but the store and the codec run on this one.
const THREAD_STACK: usize = 1 << 20;
const IDLE_THREAD_LIFE: Duration = Duration::from_secs(5);
/// A blocking call that was expected to be quick holds up other tasks for at most two of these.
const MONITOR_PERIOD: Duration = Duration::from_millis(1);
/// Blocking calls that take longer than this on average are worth a hand-off.
const QUICK_CALL: Duration = Duration::from_micros(25);
/// So that a hundred quick calls make up for any slow one.
const MOST_SLOWNESS: Duration = QUICK_CALL.saturating_mul(100);
/// How many tasks may run before the sockets are looked at again.
const TASKS_PER_POLL: usize = 64;
/// How many tasks must wait for each running thread before another core is worth waking.
const TASKS_PER_THREAD: usize = 4;
/// To wake a core takes as long as a small call, so the poller stays awake this long for the next request.
const SPIN_TIME: Duration = Duration::from_micros(50);
/// How many times the poller goes straight to sleep after it has stayed awake in vain.
const SPIN_BACKOFF: u32 = 64;

pub struct Executor {
    reactor: Runtime,
    cores: usize,
    state: Mutex<State>,
    monitor: Condvar,
}

#[derive(Default)]
struct State {
    queue: VecDeque<Runnable>,
    /// Whether a thread is in the reactor, and how to get it out.
    is_polling: bool,
    poller: Option<Waker>,
    tasks_since_poll: usize,
    polls_until_spin: u32,
    /// Each thread is available (polling, running a task or about to), in a blocking call, or idle.
    available: usize,
    blocked: usize,
    /// The last to arrive is the first to be woken, so that spare threads reach the end of their life.
    idle: Vec<Thread>,
    blocking_calls: u64,
    /// The addresses of the task that was started last, and of the one that made the last blocking call.
    last_task: usize,
    last_caller: usize,
    /// By how much the latest blocking calls together took longer than quick ones would have.
    slowness: Duration,
    is_monitor_asleep: bool,
}

impl Executor {
    /// An executor lives as long as its process. Its threads inherit the caller's signal mask.
    pub fn start() -> io::Result<&'static Executor> {
        let executor: &Executor = Box::leak(Box::new(Executor {
            reactor: Builder::new_current_thread().enable_all().build()?,
            cores: thread::available_parallelism().map_or(1, usize::from),
            state: Mutex::default(),
            monitor: Condvar::new(),
        }));
        thread::Builder::new().name("monitor".to_owned()).spawn(|| executor.run_monitor())?;
        executor.add_thread(&mut lock(&executor.state))?;
        Ok(executor)
    }

    /// Lets the calling thread make tokio's sockets and timers, as tasks can.
    pub fn enter(&self) -> tokio::runtime::EnterGuard<'_> {
        self.reactor.enter()
    }

    /// Nothing preempts a task, so a loop whose awaits may all be ready must yield.
    pub fn spawn(&'static self, task: impl Future<Output = ()> + Send + 'static) {
        let (runnable, handle) = async_task::spawn(task, |runnable| self.schedule(runnable));
        handle.detach();
        runnable.schedule();
    }

    /// Runs `work`, which may take any time, in the calling task. Each call under way holds a thread, so
    /// the caller must bound their number.
    pub fn blocking<T>(&'static self, work: impl FnOnce() -> T) -> T {
        let mut state = lock(&self.state);
        state.available -= 1;
        state.blocked += 1;
        state.blocking_calls += 1;
        // A task that has the server to itself holds nobody up.
        let is_alone = state.last_caller == state.last_task && state.queue.is_empty();
        state.last_caller = state.last_task;
        if state.available == 0 {
            let is_relieved = !is_alone && !state.slowness.is_zero() && self.add_thread(&mut state).is_ok();
            if !is_relieved && std::mem::take(&mut state.is_monitor_asleep) {
                self.monitor.notify_one();
            }
        }
        drop(state);
        let started = Instant::now();
        let result = work();
        let time = started.elapsed();
        let mut state = lock(&self.state);
        state.available += 1;
        state.blocked -= 1;
        state.slowness = (state.slowness + time).saturating_sub(QUICK_CALL).min(MOST_SLOWNESS);
        result
    }

    fn schedule(&self, task: Runnable) {
        let mut state = lock(&self.state);
        state.queue.push_back(task);
        let poller = state.poller.take();
        drop(state);
        poller.into_iter().for_each(Waker::wake);
    }

    /// Makes one more thread available.
    fn add_thread(&'static self, state: &mut State) -> io::Result<()> {
        match state.idle.pop() {
            Some(thread) => thread.unpark(),
            None => {
                let thread = thread::Builder::new().name("worker".to_owned()).stack_size(THREAD_STACK);
                thread.spawn(|| self.run_worker())?;
            }
        }
        state.available += 1;
        Ok(())
    }

    fn run_worker(&'static self) {
        let _context = self.enter();
        loop {
            let mut state = lock(&self.state);
            if !state.is_polling && (state.queue.is_empty() || state.tasks_since_poll >= TASKS_PER_POLL) {
                (state.is_polling, state.tasks_since_poll) = (true, 0);
                state.polls_until_spin = state.polls_until_spin.saturating_sub(1);
                let may_spin = state.polls_until_spin == 0 && state.blocked == 0 && self.cores > 1;
                drop(state);
                self.poll_reactor(may_spin.then(|| Instant::now() + SPIN_TIME));
            } else if let Some(task) = state.queue.pop_front() {
                state.tasks_since_poll += 1;
                state.last_task = task.waker().data().addr();
                let running = state.available + state.blocked;
                if running < self.cores && state.queue.len() >= running * TASKS_PER_THREAD {
                    // Without another thread, this one gets through the queue too.
                    _ = self.add_thread(&mut state);
                }
                drop(state);
                task.run();
            } else if !self.wait_until_needed(state) {
                return;
            }
        }
    }

    /// Lets the reactor wake the tasks whose sockets or timers are ready, until there is a task to run.
    fn poll_reactor(&self, spin_until: Option<Instant>) {
        let mut has_polled = false;
        self.reactor.block_on(poll_fn(|context| {
            let mut state = lock(&self.state);
            if std::mem::replace(&mut has_polled, true) && !state.queue.is_empty() {
                return Poll::Ready(());
            }
            if !state.queue.is_empty() || spin_until.is_some_and(|until| Instant::now() < until) {
                // The reactor then looks at the sockets without sleeping.
                context.waker().wake_by_ref();
            } else {
                state.polls_until_spin = spin_until.map_or(state.polls_until_spin, |_| SPIN_BACKOFF);
                state.poller = Some(context.waker().clone());
            }
            Poll::Pending
        }));
        lock(&self.state).is_polling = false;
    }

    /// Returns false if the thread has not been needed in time, and should end.
    fn wait_until_needed(&self, mut state: MutexGuard<'_, State>) -> bool {
        let (current, since) = (thread::current(), Instant::now());
        state.available -= 1;
        state.idle.push(current.clone());
        drop(state);
        loop {
            thread::park_timeout(IDLE_THREAD_LIFE);
            let idle = &mut lock(&self.state).idle;
            let Some(index) = idle.iter().position(|thread| thread.id() == current.id()) else { return true };
            if since.elapsed() >= IDLE_THREAD_LIFE {
                idle.remove(index);
                return false;
            }
        }
    }

    /// Adds a thread whenever all have been in the same blocking calls for a whole period.
    fn run_monitor(&'static self) -> ! {
        let mut calls_seen = 0;
        loop {
            thread::sleep(MONITOR_PERIOD);
            let mut state = lock(&self.state);
            if std::mem::replace(&mut calls_seen, state.blocking_calls) != calls_seen {
                continue;
            }
            if state.available > 0 {
                state.is_monitor_asleep = true;
                drop(self.monitor.wait_while(state, |state| state.is_monitor_asleep));
                continue;
            }
            state.slowness = MOST_SLOWNESS;
            if let Err(error) = self.add_thread(&mut state) {
                drop(state);
                log::fault("accept", error);
                // The system is out of threads, which only time can cure.
                thread::sleep(Duration::from_millis(100));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::{Arc, Barrier, mpsc};

    use super::*;

    const PATIENCE: Duration = Duration::from_secs(60);

    #[test]
    fn blocking_calls_run_at_once_however_few_the_cores() {
        let (executor, (sender, receiver)) = (Executor::start().unwrap(), mpsc::channel());
        let count = 2 * executor.cores + 20;
        let barrier = Arc::new(Barrier::new(count));
        for _ in 0..count {
            let (barrier, sender) = (barrier.clone(), sender.clone());
            executor.spawn(async move { sender.send(executor.blocking(|| barrier.wait())).unwrap() });
        }
        (0..count).for_each(|_| _ = receiver.recv_timeout(PATIENCE).unwrap());
    }

    #[test]
    fn timers_fire_beside_tasks_that_are_always_ready() {
        let (executor, (sender, receiver)) = (Executor::start().unwrap(), mpsc::channel());
        let is_over = Arc::new(Mutex::new(false));
        for is_over in vec![is_over.clone(); 2 * executor.cores] {
            executor.spawn(async move {
                while !*lock(&is_over) {
                    tokio::task::yield_now().await;
                }
            });
        }
        executor.spawn(async move {
            tokio::time::sleep(Duration::from_millis(5)).await;
            *lock(&is_over) = true;
            sender.send(()).unwrap();
        });
        receiver.recv_timeout(PATIENCE).unwrap();
    }
}
