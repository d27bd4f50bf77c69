//! One queue or schedule, and the transactions that move its jobs from stage to stage.
//!
//! A job is claimed by giving it a ticket with the replica's name. That ticket stays as it is while the job runs, so
//! the job's steps never conflict with the replica's signs of life, which are kept apart.

use std::time::Duration;

use rpcc_abi::descriptor::GlobalKind;
use rpcc_pure::jobs::{self, Rule};

use super::metrics::Counts;
use super::tickets::{self, Stage, Ticket};
use crate::codec::Reader;
use crate::library::random;
use crate::machine::Context;
use crate::server::Server;
use crate::store::{Change, Record, Session, Space, StoreError, StoreResult, Time};
use crate::value::failure::{Failure, Outcome};
use crate::value::types::{Kind, Typed};

/// Each replica that has running jobs, for as long as its lease lasts.
const REPLICAS: Space = "#replicas";
/// The encoding of `()`.
const UNIT: &[u8] = &[0];
const MOST_ATTEMPTS: u32 = 20;

pub struct Queue {
    pub server: &'static Server,
    /// The index of its global binding.
    global: usize,
    pub name: &'static str,
    /// Where its jobs are. Under a schedule's own name is the time of its last tick.
    pub space: Space,
    pub rule: Option<Rule>,
    pub counts: Counts,
}

/// A job that has a `Ticket::Running`.
#[derive(Clone)]
pub struct Job {
    pub key: Vec<u8>,
    pub id: String,
    pub failures: i64,
}

pub fn now() -> i64 {
    Time::now().0 as i64
}

/// Runs and commits a transaction, again if it conflicts. `work` must find what a commit in doubt has done.
pub fn transact<T>(
    server: &'static Server,
    mut work: impl FnMut(&mut Session<'static>) -> StoreResult<T>,
) -> StoreResult<T> {
    let mut attempt = 0;
    loop {
        attempt += 1;
        let mut session = Session::new(&server.state, attempt > MOST_ATTEMPTS / 2);
        match work(&mut session).and_then(|result| session.commit().map(|()| result)) {
            Err(StoreError::Conflict | StoreError::SchemaChanged) if attempt < MOST_ATTEMPTS => {}
            Err(StoreError::Disconnected) if attempt == 1 => {}
            outcome => return outcome,
        }
        drop(session);
        std::thread::sleep(random::jitter(Duration::from_micros(200) * attempt.pow(2)));
    }
}

pub fn renew_lease(server: &'static Server, replica: &str) -> StoreResult<()> {
    transact(server, |session| {
        let record =
            Record { value: Vec::new(), expires: Some(Time::now().after(server.options.limits.job_lease)) };
        session.change(REPLICAS, replica.into(), Change::Put(record));
        Ok(())
    })
}

impl Queue {
    /// The queue or schedule that a global binding is, if it is one.
    pub fn of(server: &'static Server, cx: &Context, global: usize) -> Outcome<Option<Queue>> {
        let (program, name) = (server.program, server.program.global_name(global));
        let binding = &program.descriptor.globals[global];
        let (GlobalKind::StoreManaged { .. }, Kind::Data(ty)) =
            (binding.kind, cx.kind(program.closed_type(&binding.binding.ty)))
        else {
            return Ok(None);
        };
        let definition = cx.server_binding(global);
        let rule = match (ty.data.name.as_str(), || definition.tag()) {
            ("Queue" | "Schedule", tag) if tag() == 0 => {
                return Err(Failure::new(jobs::defined_as_another(name)));
            }
            ("Queue", _) => None,
            ("Schedule", tag) if tag() == 1 => Some(Rule::Every(definition.slot(0).int())),
            ("Schedule", _) => Some(Rule::cron(definition.slot(0).text()).map_err(Failure::new)?),
            _ => return Ok(None),
        };
        let space = if rule.is_some() { format!("#ticks:{name}").leak() } else { name };
        Ok(Some(Queue { server, global, name, space, rule, counts: Counts::default() }))
    }

    /// The function, which is the last field of the definition.
    pub fn worker<'h>(&self, cx: &'h Context) -> Typed<'h> {
        let ty = cx.program().closed_type(&cx.program().descriptor.globals[self.global].binding.ty);
        let (Kind::Data(ty), definition) = (cx.kind(ty), cx.server_binding(self.global)) else {
            unreachable!("a managed store is of a data type")
        };
        ty.fields(definition.tag()).of(definition).last().expect("a definition has a function")
    }

    /// Adds a job if the schedule's tick is due, and gives the time of the next tick.
    pub fn tick(&self, rule: &Rule) -> StoreResult<i64> {
        transact(self.server, |session| {
            let (now, record) = (now(), session.get(self.name, &[])?);
            let last = record.map(|record| {
                let (_, time) = tickets::split(self.name, &[], &record.value)?;
                tickets::read_int(&mut Reader(time)).map_err(|_| tickets::damaged(self.name, &[]))
            });
            let latest = match last.transpose()? {
                None => now,
                Some(last) => {
                    let Some(latest) = rule.tick(last, now) else { return Ok(rule.next(last)) };
                    // A function that is slower than its schedule must not pile up ticks.
                    let waiting: Vec<_> =
                        tickets::scan(session, self.space, Stage::Waiting).collect::<StoreResult<_>>()?;
                    if !waiting
                        .iter()
                        .any(|(_, ticket)| matches!(ticket, Ticket::Waiting { failures: 0, .. }))
                    {
                        Ticket::Waiting { due: now, id: super::new_id(), failures: 0 }
                            .put(session, self.space, UNIT);
                    }
                    latest
                }
            };
            let mut time = Vec::new();
            tickets::write_int(&mut time, latest);
            session.change(self.name, Vec::new(), Change::Put(tickets::row(UNIT, &time)));
            Ok(rule.next(latest))
        })
    }

    /// Up to `most` of the first waiting jobs that are due by `time`, and when the job after those is due.
    pub fn due_jobs(&self, most: usize, time: i64) -> StoreResult<(Vec<Job>, i64)> {
        transact(self.server, |session| {
            let mut found = Vec::new();
            for row in tickets::scan(session, self.space, Stage::Waiting).take(most) {
                match row? {
                    (_, Ticket::Waiting { due, .. }) if due > time => return Ok((found, due)),
                    (key, Ticket::Waiting { id, failures, .. }) => found.push(Job { key, id, failures }),
                    (key, _) => return Err(tickets::damaged(self.space, &key)),
                }
            }
            Ok((found, i64::MAX))
        })
    }

    /// Takes those of the jobs that are still waiting. It reads no range, which would conflict with steps that add.
    pub fn claim(&self, waiting: &[Job], replica: &str) -> StoreResult<Vec<Job>> {
        transact(self.server, |session| {
            let mut claimed = Vec::new();
            for job in waiting {
                let ticket =
                    Ticket::Running { id: job.id.clone(), failures: job.failures, replica: replica.into() };
                if ticket.replace(session, self.space, &job.key)? {
                    claimed.push(Job { key: ticket.key(), ..job.clone() });
                }
            }
            Ok(claimed)
        })
    }

    /// The running jobs of this replica, and those of replicas whose leases have ended.
    pub fn own_and_abandoned(&self, own_name: &str) -> StoreResult<[Vec<Job>; 2]> {
        transact(self.server, |session| {
            let running: Vec<_> =
                tickets::scan(session, self.space, Stage::Running).collect::<StoreResult<_>>()?;
            let ([mut own, mut abandoned], mut leases) =
                ([Vec::new(), Vec::new()], std::collections::BTreeMap::new());
            for (key, ticket) in running {
                let Ticket::Running { id, failures, replica } = ticket else {
                    return Err(tickets::damaged(self.space, &key));
                };
                if replica == own_name {
                    own.push(Job { key, id, failures });
                    continue;
                }
                if !leases.contains_key(&replica) {
                    let lease = session.get(REPLICAS, replica.as_bytes())?;
                    leases.insert(replica.clone(), lease.and_then(|lease| lease.expires));
                }
                abandoned.extend((leases[&replica] < Some(Time::now())).then_some(Job { key, id, failures }));
            }
            Ok([own, abandoned])
        })
    }

    /// Makes running jobs wait again, without counting a try.
    pub fn hand_back(&self, running: &[Job], due: i64) -> StoreResult<()> {
        transact(self.server, |session| {
            running.iter().try_for_each(|Job { key, id, failures }| {
                Ticket::Waiting { due, id: id.clone(), failures: *failures }
                    .replace(session, self.space, key)
                    .map(drop)
            })
        })
    }

    pub fn is_last_try(&self, job: &Job) -> bool {
        job.failures >= self.server.options.limits.job_retries.into()
    }

    /// Counts a try of a running job, unless someone else has. Says which.
    pub fn fail(&self, job: &Job, reason: &str, delays: bool) -> StoreResult<bool> {
        let (id, failures) = (job.id.clone(), job.failures.saturating_add(1));
        let delay = jobs::delay(self.server.options.limits.job_delay.as_millis() as u64, failures as u32);
        let ticket = match self.is_last_try(job) {
            true => Ticket::Failed { id, reason: jobs::reason(reason).to_owned() },
            false => Ticket::Waiting { due: now() + if delays { delay } else { 0 }, id, failures },
        };
        transact(self.server, |session| {
            let is_found = ticket.replace(session, self.space, &job.key)?;
            // No program can look at a schedule's failed jobs, so they would only pile up.
            if is_found && self.rule.is_some() && self.is_last_try(job) {
                session.change(self.space, ticket.key(), Change::Remove);
            }
            Ok(is_found)
        })
    }
}
