//! Brings a database to the program's types and indexes, before the server listens.
//!
//! One transaction fences the stores, batches then fill other spaces, and one last transaction switches over. Each
//! batch moves the [`Progress`] in its own transaction, so any server of the same build can go on from there, and
//! no two can write the same batch. `docs/internals/migration.md` has the reasons.

mod advice;
mod batch;
mod plan;
pub mod rows;
pub mod switch;

use std::time::{Duration, Instant};

use self::plan::{Pass, Plan};
use self::rows::Pace;
use self::switch::{move_fences, replace_progress};
use crate::library::console;
use crate::server::Server;
use crate::server::state::catalog::{Catalog, Declared, Progress};
use crate::store::{Change, Changes, FENCES, Record, Space, StoreError, StoreResult, Transaction, space};
use crate::value::failure::{Cause, Failure, Outcome};

/// Another server's work counts as stopped once it has not moved for this long. A mistake only wastes that work.
const QUIET: Duration = Duration::from_secs(3);
const POLL: Duration = Duration::from_millis(100);

struct Migrator<'p> {
    server: &'static Server,
    stores: &'p [Declared],
    /// What it last saw of a migration.
    seen: Option<Progress>,
    /// Whether another server of this build has written a batch first, and so has the lead.
    follows: bool,
    reporter: Reporter,
}

impl Server {
    /// It calls `before_waiting` before anything that may take long.
    pub fn migrate(&'static self, stores: &[Declared], before_waiting: &mut dyn FnMut()) -> Outcome<()> {
        let reporter = Reporter::default();
        let mut migrator = Migrator { server: self, stores, seen: None, follows: false, reporter };
        while !stores.is_empty() {
            match migrator.advance(before_waiting) {
                Ok(true) => break,
                Ok(false) => {}
                // A switch keeps other writers waiting for as long as it takes.
                Err(failure) if is_busy(&failure) && migrator.seen.is_some() => {
                    migrator.reporter.now_and_then(format_args!("waiting for the database, which is busy"));
                }
                Err(failure) => return Err(failure),
            }
        }
        Ok(())
    }

    /// Whether the work of another server has stopped where it was seen.
    pub fn has_stalled(&self, seen: &Progress) -> StoreResult<bool> {
        let started = Instant::now();
        while seen.identity.is_some() && started.elapsed() < QUIET {
            std::thread::sleep(POLL);
            if self.state.read(Progress::read)?.as_ref() != Some(seen) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Lifts the fences of the work that `is_meant`, and then drops its rows, for which a full disk may have no room.
    pub fn give_up(&self, is_meant: impl Fn(&Progress) -> bool) -> StoreResult<()> {
        self.state.write(|transaction| {
            let meant = Progress::read(transaction)?.filter(|it| it.identity.is_some() && is_meant(it));
            let Some(Progress { fenced, spaces, .. }) = meant else { return Ok((Changes::new(), ())) };
            let mut changes = replace_progress(Some(&Progress { spaces, ..Progress::default() }));
            move_fences(&mut changes);
            changes.extend(fenced.into_iter().map(|(store, earlier)| {
                let earlier = earlier.map(|text| Change::Put(Record::lasting(text.into())));
                ((FENCES, store.into()), earlier.unwrap_or(Change::Remove))
            }));
            Ok((changes, ()))
        })
    }

    /// Drops the rows of work that has been given up.
    pub fn tidy_up(&self) -> StoreResult<()> {
        self.state.write(|transaction| {
            let given_up = Progress::read(transaction)?.filter(|progress| progress.identity.is_none());
            let Some(Progress { spaces, .. }) = given_up else { return Ok((Changes::new(), ())) };
            spaces.iter().try_for_each(|name| transaction.replace_space(space(name), None))?;
            Ok((replace_progress(None), ()))
        })
    }

    /// Gives up this server's own work after a failure, and says what has become of the stores.
    pub fn abandon(&self, identity: &str) {
        match self.give_up(|progress| progress.identity.as_deref() == Some(identity)) {
            // Whoever starts next tries again.
            Ok(()) => _ = self.tidy_up(),
            Err(error) => console::report(format_args!(
                "warning: nothing is lost, but any fence stays up until a server of either build starts: {error:#}"
            )),
        }
    }
}

fn is_busy(failure: &Failure) -> bool {
    matches!(failure.cause(), Cause::Store(StoreError::Busy))
}

impl Migrator<'_> {
    /// Does the next thing that the database calls for. Returns whether the server may start.
    fn advance(&mut self, before_waiting: &mut dyn FnMut()) -> Outcome<bool> {
        let server = self.server;
        let catalog = server.state.read(Catalog::read)?;
        self.seen = catalog.progress.clone();
        let plan = Plan::new(server, self.stores, &catalog)?;
        if catalog.progress.is_some() || !plan.passes.is_empty() {
            before_waiting();
        }
        let Some(progress) = &catalog.progress else {
            if plan.is_needed() {
                return self.begin().map(|()| false);
            }
            // Anything else is a note, which must not keep a server from starting on a full disk.
            return Ok(plan.switch.is_empty() || self.begin().is_err());
        };
        let is_same = plan.is_needed() && progress.identity.as_deref() == Some(plan.identity());
        if is_same && catalog.has_fences_of(progress) {
            if self.follows && !server.has_stalled(progress)? {
                self.reporter.progress(&plan.passes, progress);
                return Ok(false);
            }
            return self.work(&plan, progress.clone()).map(|()| false).inspect_err(|failure| {
                if !is_busy(failure) {
                    server.abandon(plan.identity());
                }
            });
        }
        if !is_same && !server.has_stalled(progress)? {
            if plan.is_needed() {
                self.reporter.now_and_then(format_args!("waiting for another server's migration or import"));
            }
            return Ok(!plan.is_needed());
        }
        if progress.identity.is_some() {
            console::report(
                "giving up a migration or import that was left unfinished; the stores are as before it",
            );
            server.give_up(|found| found == progress)?;
            return Ok(false);
        }
        let tidied = server.tidy_up();
        Ok(if plan.is_needed() { tidied.map(|()| false)? } else { true })
    }

    /// Raises the fences, or switches over at once if there are no rows to go through.
    fn begin(&mut self) -> Outcome<()> {
        self.server.state.write(|transaction| {
            let catalog = Catalog::read(transaction)?;
            // If another server has come between, the next look sees what it has done.
            let (None, Ok(plan)) = (&catalog.progress, Plan::new(self.server, self.stores, &catalog)) else {
                return Ok((Changes::new(), ()));
            };
            // On PostgreSQL, this read is also what makes a writer that is under way conflict with the fence.
            let totals = plan.passes.iter().map(|pass| transaction.count(pass.store.name));
            let totals = totals.collect::<StoreResult<Vec<_>>>()?;
            let spaces: Vec<Space> = plan.passes.iter().flat_map(|pass| pass.destination.spaces()).collect();
            spaces.iter().try_for_each(|space| transaction.replace_space(space, None))?;
            if totals.iter().all(|&total| total == 0) {
                return Ok((plan.switch.apply(transaction)?, ()));
            }
            let names = || plan.passes.iter().map(|pass| pass.store.name);
            let mut changes = replace_progress(Some(&Progress {
                identity: Some(plan.identity().to_owned()),
                fenced: names().map(|name| (name.to_owned(), catalog.fences.get(name).cloned())).collect(),
                spaces: spaces.into_iter().map(str::to_owned).collect(),
                totals,
                ..Progress::default()
            }));
            changes.extend(names().map(|name| {
                ((FENCES, name.into()), Change::Put(Record::lasting(catalog.types[name].clone().into())))
            }));
            Ok((changes, ()))
        })?;
        Ok(())
    }

    /// Writes batches and then switches over, unless another server comes between.
    fn work(&mut self, plan: &Plan<'_>, mut progress: Progress) -> Outcome<()> {
        let mut pace = Pace::default();
        while let Some(pass) = plan.passes.get(progress.pass) {
            self.reporter.progress(&plan.passes, &progress);
            let Some(next) = self.server.write_batch(pass, &progress, &mut pace)? else {
                self.follows = true;
                return Ok(());
            };
            progress = next;
        }
        let switch = |transaction: &mut dyn Transaction| {
            let catalog = Catalog::read(transaction)?;
            let is_ready = catalog.progress.as_ref() == Some(&progress) && catalog.has_fences_of(&progress);
            match Plan::new(self.server, self.stores, &catalog) {
                Ok(latest) if is_ready && latest.identity() == plan.identity() => {
                    Ok((latest.switch.apply(transaction)?, true))
                }
                _ => Ok((Changes::new(), false)),
            }
        };
        console::report("switching over");
        if self.server.state.write(switch)? {
            for (pass, total) in plan.passes.iter().zip(&progress.totals) {
                console::report(format_args!("{}: done, {}", pass.title(), rows::counted(*total)));
            }
        }
        Ok(())
    }
}

/// Shows how far the work is, at most once a second.
#[derive(Default)]
pub struct Reporter {
    last: Option<Instant>,
}

impl Reporter {
    /// One that says nothing of work which is over within the second.
    pub fn patient() -> Reporter {
        Reporter { last: Some(Instant::now()) }
    }

    pub fn now_and_then(&mut self, line: std::fmt::Arguments<'_>) {
        if self.last.is_none_or(|last| last.elapsed() >= Duration::from_secs(1)) {
            console::report(line);
            self.last = Some(Instant::now());
        }
    }

    fn progress(&mut self, passes: &[Pass<'_>], progress: &Progress) {
        if let Some((pass, total)) = passes.get(progress.pass).zip(progress.totals.get(progress.pass)) {
            self.now_and_then(format_args!(
                "{}: {} of {}",
                pass.title(),
                progress.rows,
                rows::counted(*total)
            ));
        }
    }
}
