//! Queues and schedules. Their jobs run one at a time, whenever the client calls the server, waits or ends.

use std::rc::Rc;

use rpcc_abi::Tier;
use rpcc_pure::jobs::{self, FIRST_DELAY, RETRIES, Rule};

use super::{Machine, Stop};
use crate::Ending;
use crate::compare::Key;
use crate::ids::Variant;
use crate::term::LambdaId;
use crate::value::{Head, Table, Value};

/// The tags of the library's `Ticket`. A job keeps its waiting ticket while it runs, since nothing else does then.
const WAITING: u32 = 0;
const FAILED: u32 = 2;

/// For how many milliseconds, and how many rounds, jobs may keep adding jobs once the client has ended.
const LAST_ROUNDS: (i64, usize) = (5000, 10_000);

#[derive(Default)]
pub struct Jobs {
    sources: Vec<Source>,
    pub is_running: bool,
}

#[derive(Clone)]
struct Source {
    name: Rc<str>,
    worker: Value,
    kind: Kind,
}

#[derive(Clone)]
enum Kind {
    Queue(Rc<Table>),
    Schedule { rule: Rc<Rule>, last: i64, ticks: Vec<Try> },
}

#[derive(Clone)]
struct Try {
    due: i64,
    id: String,
    failures: u32,
}

impl Try {
    fn of(ticket: &Value) -> Option<Try> {
        match ticket.fields() {
            [Value::Int(due), Value::String(id), Value::Int(failures)] => {
                Some(Try { due: *due, id: id.to_string(), failures: *failures as u32 })
            }
            _ => None,
        }
    }

    /// The one after this has failed, unless this was the last.
    fn next(&self, now: i64) -> Option<Try> {
        let failures = self.failures + 1;
        (failures <= RETRIES).then(|| Try {
            due: now + jobs::delay(FIRST_DELAY, failures),
            id: self.id.clone(),
            failures,
        })
    }
}

impl Source {
    fn next_due(&self) -> Option<i64> {
        match &self.kind {
            Kind::Queue(table) => Try::of(table.borrow().keys().next()?.value()).map(|first| first.due),
            Kind::Schedule { rule, last, ticks } => {
                ticks.iter().map(|tick| tick.due).chain([rule.next(*last)]).min()
            }
        }
    }
}

impl Machine<'_> {
    /// Takes note of what `Queue.worker` or a function of `Schedule` has given for `store`.
    pub(super) fn define_jobs(
        &mut self,
        thunk: LambdaId,
        definition: &Value,
        store: &Value,
    ) -> Result<(), Stop> {
        let name = self.program.binding_name(thunk).unwrap_or_default();
        let last = self.world.now();
        let schedule = |rule| Kind::Schedule { rule: Rc::new(rule), last, ticks: Vec::new() };
        let (kind, worker) = match (definition.fields(), store.fields()) {
            ([Value::Table(_)], _) => return Err(Stop::Fail(jobs::defined_as_another(name))),
            ([worker], [Value::Table(table)]) => (Kind::Queue(table.clone()), worker),
            ([Value::Int(period), worker], _) => (schedule(Rule::Every(*period)), worker),
            ([Value::String(cron), worker], _) => (schedule(Rule::cron(cron).map_err(Stop::Fail)?), worker),
            _ => return Err(Stop::Stuck("a queue or a schedule has no definition")),
        };
        super::steps::check_store_function(worker)?;
        // A session may define a name again.
        self.jobs.sources.retain(|source| *source.name != *name);
        self.jobs.sources.push(Source { name: name.into(), worker: worker.clone(), kind });
        Ok(())
    }

    /// When a job or a tick is next due.
    pub(super) fn next_job(&self) -> Option<i64> {
        self.jobs.sources.iter().filter_map(Source::next_due).min()
    }

    /// Waits until this time, and runs each job meanwhile as it becomes due.
    pub(super) fn sleep_until(&mut self, end: i64) -> Result<(), Stop> {
        loop {
            self.run_due_jobs()?;
            let (now, next) = (self.world.now(), self.next_job().filter(|&next| next <= end));
            // Jobs that add jobs must let a clock that moves only in a sleep reach the end too.
            self.world.sleep(next.map_or(end, |next| next.max(now + 1).min(end)).saturating_sub(now));
            if next.is_none() || end <= self.world.now() {
                return self.run_due_jobs();
            }
        }
    }

    /// As `rpcc run` does when its client has ended.
    pub(super) fn run_last_jobs(&mut self) -> Result<(), Stop> {
        let (end, rounds) = (self.world.now() + LAST_ROUNDS.0, LAST_ROUNDS.1);
        for _ in 0..rounds {
            let now = self.world.now();
            let queues = self.jobs.sources.iter().filter(|source| matches!(source.kind, Kind::Queue(_)));
            if end < now || queues.filter_map(Source::next_due).all(|next| next > now) {
                break;
            }
            self.run_due_jobs()?;
        }
        Ok(())
    }

    /// Those that these jobs add wait for the next round. No step of the server may be under way that has written.
    pub(super) fn run_due_jobs(&mut self) -> Result<(), Stop> {
        if self.jobs.is_running {
            return Ok(());
        }
        for index in 0..self.jobs.sources.len() {
            let mut source = self.jobs.sources[index].clone();
            match &mut source.kind {
                Kind::Queue(table) => self.run_queue(&source.name, &source.worker, table)?,
                Kind::Schedule { rule, last, ticks } => {
                    let now = self.world.now();
                    if let Some(latest) = rule.tick(*last, now) {
                        *last = latest;
                        ticks.push(Try { due: now, id: self.world.job_id()?, failures: 0 });
                    }
                    for tick in ticks.extract_if(.., |tick| tick.due <= now).collect::<Vec<_>>() {
                        if self.try_job(&source.name, &source.worker, &tick, Value::Unit)?.is_err() {
                            ticks.extend(tick.next(self.world.now()));
                        }
                        self.journal.commit();
                    }
                }
            }
            self.jobs.sources[index] = source;
        }
        Ok(())
    }

    fn run_queue(&mut self, name: &str, worker: &Value, table: &Rc<Table>) -> Result<(), Stop> {
        let now = self.world.now();
        let due = |(key, job): (&Key, &Value)| {
            Some((key.clone(), Try::of(key.value()).filter(|waiting| waiting.due <= now)?, job.clone()))
        };
        let due: Vec<_> = table.borrow().iter().map_while(due).collect();
        for (key, waiting, job) in due {
            let Some(Head::Data(variant)) = key.value().head() else {
                return Err(Stop::Stuck("a job has no ticket"));
            };
            if let Err(message) = self.try_job(name, worker, &waiting, job.clone())? {
                let id = Value::string(&*waiting.id);
                let (tag, fields) = match waiting.next(self.world.now()) {
                    Some(next) => (WAITING, vec![Value::Int(next.due), id, Value::Int(next.failures.into())]),
                    None => (FAILED, vec![id, Value::string(jobs::reason(&message))]),
                };
                self.journal.write_row(
                    table,
                    Key::new(&Value::data(Variant { tag, ..variant }, fields))?,
                    Some(job),
                );
            }
            self.journal.write_row(table, key, None);
            self.journal.commit();
        }
        Ok(())
    }

    /// Applies the worker on the server, with the client's state set aside. The error is a failure's message.
    fn try_job(
        &mut self,
        name: &str,
        worker: &Value,
        attempt: &Try,
        job: Value,
    ) -> Result<Result<(), String>, Stop> {
        let client = (
            std::mem::take(&mut self.frames),
            std::mem::take(&mut self.values),
            self.base,
            self.tier,
            self.site,
        );
        let cookies = std::mem::take(&mut self.cookies);
        (self.values, self.base, self.tier) = (vec![worker.clone(), job], 0, Tier::Server);
        (self.jobs.is_running, self.world.job) = (true, Some((attempt.id.clone(), 0)));
        self.journal.commit();
        let step = self.apply(1, Tier::Server);
        let outcome = self.run_from(step);
        (self.jobs.is_running, self.world.job, self.cookies) = (false, None, cookies);
        (self.frames, self.values, self.base, self.tier, self.site) = client;
        match outcome {
            Ok(_) => Ok(Ok(())),
            Err(Ending::Failed(failure)) => {
                let report = jobs::report(name, attempt.failures.into(), &failure.message);
                self.world.print_error(Tier::Server, &format!("{report}\n")).map(|()| Err(failure.message))
            }
            Err(Ending::OutOfFuel) => Err(Stop::OutOfFuel),
            Err(_) => Err(Stop::Stuck("no rule applies in a job")),
        }
    }
}
