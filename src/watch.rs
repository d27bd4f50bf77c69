//! `--watch`: builds again whenever one of the program's files changes.
//!
//! It polls, because a program has few files, and because that also sees a file which an editor replaces or
//! which does not exist yet.

use std::collections::BTreeMap;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, SystemTime};

use crate::error::{Error, Result};
use crate::pipeline::Record;
use crate::processes::{self, Running};
use crate::terminal;

const POLL_INTERVAL: Duration = Duration::from_millis(100);

/// What differs once a file has been written, replaced, made or removed.
type Stamp = Option<(u64, u64, i64, i64)>;

fn stamp(path: &Path) -> Stamp {
    path.metadata().ok().map(|file| (file.ino(), file.size(), file.ctime(), file.ctime_nsec()))
}

fn stamps(paths: impl IntoIterator<Item = PathBuf>) -> BTreeMap<PathBuf, Stamp> {
    paths.into_iter().map(|path| (path.clone(), stamp(&path))).collect()
}

/// Runs until a signal stops it. `tell` gives the last good build the reason why it has no successor. If there
/// has been no good build, `placeholder` may make one to tell.
pub fn watch<Built>(
    main: &Path,
    mut build: impl FnMut(&mut Record) -> Result<Built>,
    mut start: impl FnMut(&Built) -> Result<Running>,
    tell: impl Fn(&Built, &str),
    placeholder: impl Fn() -> Option<Built>,
) -> Result<ExitCode> {
    let mut signals = processes::stop_signals()?;
    let (mut running, mut last_good, mut watched) = (None, None, stamps([main.to_owned()]));
    let mut has_built = false;
    loop {
        // A save during the build must not be missed. So a known file is stamped before it is read, and a
        // new one that is younger than the build counts as changed.
        let before = stamps(watched.into_keys());
        let mut record = Record { files: vec![main.to_owned()], ..Record::default() };
        let began = SystemTime::now();
        let built = build(&mut record);
        watched = stamps(record.files);
        for (path, stamp) in &mut watched {
            let is_older = || path.metadata().and_then(|file| file.modified()).is_ok_and(|time| time < began);
            *stamp = before.get(path).copied().unwrap_or_else(|| stamp.filter(|_| is_older()));
        }
        let restarted = built.and_then(|built| {
            // The old server goes first, since it may hold the address or the store that the new one needs.
            let was_running = running.take().is_some();
            running = Some(start(&built).inspect_err(|_| {
                running = last_good.as_ref().filter(|_| was_running).and_then(|old| start(old).ok());
            })?);
            (last_good, has_built) = (Some(built), true);
            Ok(())
        });
        if let Err(error) = restarted {
            error.report();
            let is_running = running.as_ref().is_some_and(|it| it.client.is_some() || it.server.is_some());
            let kept = if is_running && has_built { "keeping the last good build, and " } else { "" };
            let reason = match error {
                Error::ServerDidNotStart(refusal) if !refusal.is_empty() => refusal,
                _ if record.errors.is_empty() => format!("error: {error}"),
                _ => record.errors,
            };
            if last_good.is_none() {
                last_good = placeholder();
                running = last_good.as_ref().and_then(|built| start(built).ok());
            }
            last_good.iter().for_each(|built| tell(built, &reason));
            terminal::note(format_args!("[watch] {kept}waiting for a change\n"));
        }
        while watched.iter().all(|(path, known)| stamp(path) == *known) {
            if let Some(signal) = signals.pending().next() {
                return Ok(ExitCode::from(128 + signal as u8));
            }
            if let Some(status) =
                running.as_mut().and_then(|running| running.client.as_mut()?.try_wait().ok()?)
            {
                running = None;
                terminal::note(format_args!("[watch] the client ended ({status}); waiting for a change\n"));
            }
            std::thread::sleep(POLL_INTERVAL);
        }
        // Some editors save in several steps.
        std::thread::sleep(POLL_INTERVAL);
        terminal::note("[watch] building again\n");
    }
}
