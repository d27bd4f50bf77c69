//! The thread that claims jobs for this replica, keeps its lease, and takes over from replicas that have died.

use std::sync::{Condvar, Mutex, PoisonError};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::queue::{self, Job, Queue, now};
use super::{Runs, Stop, metrics, worker};
use crate::machine::process::StopSignals;
use crate::server::http::Service;
use crate::server::operations::log;
use crate::store::pool::lock;
use crate::store::{StoreError, StoreResult};
use crate::value::failure::{Failure, Limit, Outcome};

/// The longest that it goes without looking for what other replicas have done.
const POLL_PERIOD: Duration = Duration::from_secs(1);

const ABANDONED: Limit =
    Limit { problem: "the job's replica has stopped giving signs of life", setting: "--job-lease" };

struct Runner {
    service: &'static Service,
    /// Its name in tickets, which is another at each start.
    replica: String,
    queues: Vec<Queue>,
    state: Mutex<State>,
    changed: Condvar,
}

#[derive(Default)]
struct State {
    /// By the index of the queue, and then by key.
    running: Vec<FxHashMap<Vec<u8>, Job>>,
    is_woken: bool,
    /// Under `--manual-jobs`, whether someone waits for the due jobs to be run.
    is_asked: bool,
    /// With the time at which the running jobs are handed back.
    stop: Option<(Stop, Instant)>,
    has_stopped: bool,
}

/// What the thread remembers of a queue.
#[derive(Clone, Default)]
struct Notes {
    next_tick: i64,
    /// A fault is logged once, however long it lasts.
    fault: Option<StoreError>,
}

pub fn start(service: &'static Service) -> Outcome<&'static dyn Runs> {
    let server = service.server;
    let queues: Vec<Queue> = server.run_alone(|cx, _| {
        let globals = 0..server.program.descriptor.globals.len();
        globals.filter_map(|global| Queue::of(server, cx, global).transpose()).collect()
    })?;
    let state = Mutex::new(State { running: vec![FxHashMap::default(); queues.len()], ..State::default() });
    let runner: &Runner = Box::leak(Box::new(Runner {
        service,
        replica: super::new_id(),
        queues,
        state,
        changed: Condvar::new(),
    }));
    let thread = std::thread::Builder::new().name("jobs".to_owned()).spawn(|| {
        StopSignals::block();
        runner.run();
    });
    thread.map_err(|error| Failure::new(error.to_string()))?;
    Ok(runner)
}

impl Runner {
    fn lease(&self) -> Duration {
        self.service.server.options.limits.job_lease
    }

    fn update(&self, change: impl FnOnce(&mut State)) {
        let state = &mut *lock(&self.state);
        change(state);
        state.is_woken = true;
        self.changed.notify_all();
    }

    fn run(&'static self) {
        let period = POLL_PERIOD.min(self.lease() / 5);
        let (mut notes, mut renewed, mut next_patrol) =
            (vec![Notes::default(); self.queues.len()], None, Instant::now());
        loop {
            let patrols = next_patrol <= Instant::now();
            if patrols {
                next_patrol = Instant::now() + period;
            }
            let mut next_due = i64::MAX;
            for (index, notes) in notes.iter_mut().enumerate() {
                let attended = self.attend(index, notes, patrols, &mut renewed);
                if let Some(error) =
                    attended.as_ref().err().filter(|&error| notes.fault.as_ref() != Some(error))
                {
                    log::fault(
                        "queue",
                        format_args!("cannot run the jobs of `{}`: {error:#}", self.queues[index].name),
                    );
                }
                next_due = next_due.min(*attended.as_ref().unwrap_or(&i64::MAX));
                notes.fault = attended.err();
            }
            let until_due = Duration::from_millis(next_due.saturating_sub(now()).max(0) as u64);
            if !self.wait(until_due.min(next_patrol.saturating_duration_since(Instant::now()))) {
                break;
            }
        }
        for (index, queue) in self.queues.iter().enumerate() {
            let running: Vec<Job> = lock(&self.state).running[index].values().cloned().collect();
            queue.hand_back(&running, now()).unwrap_or_else(|error| log::failure(&error.into()));
        }
        self.update(|state| state.has_stopped = true);
    }

    /// Returns false if it is time to stop.
    fn wait(&self, mut longest: Duration) -> bool {
        let mut state = lock(&self.state);
        let is_idle = !state.is_woken && state.running.iter().all(FxHashMap::is_empty);
        if is_idle && std::mem::take(&mut state.is_asked) {
            self.changed.notify_all();
        }
        if let Some((_, deadline)) = state.stop {
            if is_idle || deadline <= Instant::now() {
                return false;
            }
            longest = longest.min(deadline.saturating_duration_since(Instant::now()));
        }
        let woken = self.changed.wait_timeout_while(state, longest, |state| !state.is_woken);
        woken.unwrap_or_else(PoisonError::into_inner).0.is_woken = false;
        true
    }

    /// Does all that is due for one queue, and gives the time at which more will be.
    fn attend(
        &'static self,
        index: usize,
        notes: &mut Notes,
        patrols: bool,
        renewed: &mut Option<Instant>,
    ) -> StoreResult<i64> {
        let (queue, server) = (&self.queues[index], self.service.server);
        let state = lock(&self.state);
        let (running, stop) = (state.running[index].len(), state.stop.map(|(stop, _)| stop));
        let room = match server.options.manual_jobs {
            true => usize::from(state.is_asked && state.running.iter().all(FxHashMap::is_empty)),
            false => server.options.limits.max_jobs - running,
        };
        drop(state);
        if running > 0 {
            self.keep_lease(renewed)?;
        }
        if stop == Some(Stop::LeavingWaitingJobs) {
            return Ok(i64::MAX);
        }
        if patrols {
            self.patrol(index)?;
        }
        let mut next_tick = i64::MAX;
        if let (Some(rule), None, false) = (&queue.rule, stop, server.options.manual_jobs) {
            if notes.next_tick <= now() {
                notes.next_tick = queue.tick(rule)?;
            }
            next_tick = notes.next_tick;
        }
        let (waiting, next_due) = queue.due_jobs(room, now())?;
        if waiting.is_empty() {
            return Ok(next_due.min(next_tick));
        }
        // A job that met a fence in a later step would repeat its earlier steps and requests for as long as that stood.
        server.state.check_fences()?;
        self.keep_lease(renewed)?;
        let claimed = queue.claim(&waiting, &self.replica)?;
        // Where another replica has been quicker, more jobs may stand behind those.
        let next_due = if claimed.len() < waiting.len() { 0 } else { next_due };
        claimed.into_iter().for_each(|job| self.spawn(index, job));
        Ok(next_due.min(next_tick))
    }

    fn keep_lease(&self, renewed: &mut Option<Instant>) -> StoreResult<()> {
        if renewed.is_none_or(|renewed| renewed.elapsed() >= self.lease() / 5) {
            let started = Instant::now();
            queue::renew_lease(self.service.server, &self.replica)?;
            *renewed = Some(started);
        }
        Ok(())
    }

    /// Finds the jobs that have a running ticket, and that nobody runs.
    fn patrol(&self, index: usize) -> StoreResult<()> {
        let queue = &self.queues[index];
        let [mut own, abandoned] = queue.own_and_abandoned(&self.replica)?;
        own.retain(|job| !lock(&self.state).running[index].contains_key(&job.key));
        // The store's fault may be one that this job meets every time, so the job waits a little.
        queue.hand_back(&own, now() + POLL_PERIOD.as_millis() as i64)?;
        abandoned.iter().for_each(|job| worker::record(queue, job, &ABANDONED.into(), false));
        Ok(())
    }

    fn spawn(&'static self, index: usize, job: Job) {
        let key = job.key.clone();
        lock(&self.state).running[index].insert(key.clone(), job.clone());
        self.service.executor.spawn(async move {
            worker::run(self.service, &self.queues[index], job).await;
            self.update(|state| _ = state.running[index].remove(&key));
        });
    }
}

impl Runs for Runner {
    fn wake(&self) {
        self.update(|_| ());
    }

    fn run_due_jobs(&self) {
        self.update(|state| state.is_asked = true);
        drop(self.changed.wait_while(lock(&self.state), |state| state.is_asked && !state.has_stopped));
    }

    fn begin_stop(&self, stop: Stop) {
        self.update(|state| _ = state.stop.get_or_insert((stop, Instant::now() + self.lease() / 3)));
    }

    fn wait_until_stopped(&self) {
        drop(self.changed.wait_while(lock(&self.state), |state| !state.has_stopped));
    }

    fn write_metrics(&self, text: &mut String) -> Outcome<()> {
        Ok(metrics::write(&self.queues, text)?)
    }
}
