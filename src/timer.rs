//! Times the passes, for `--timings` and for the progress line of a long build.

use std::cell::RefCell;
use std::io::IsTerminal;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use crate::terminal;

/// How long a command runs before it says what it is doing.
const PATIENCE: Duration = Duration::from_secs(1);

pub struct Timer {
    started: Instant,
    passes: RefCell<Vec<(&'static str, Duration)>>,
}

impl Timer {
    pub fn start() -> Timer {
        Timer { started: Instant::now(), passes: RefCell::default() }
    }

    pub fn pass<T>(&self, name: &'static str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result =
            if std::io::stderr().is_terminal() { with_progress(name, self.started, work) } else { work() };
        self.passes.borrow_mut().push((name, start.elapsed()));
        result
    }

    pub fn report(self) {
        let rows: Vec<_> = (self.passes.take().into_iter())
            .chain([("total", self.started.elapsed())])
            .map(|(name, time)| vec![name.into(), format!("{:.1} ms", time.as_secs_f64() * 1e3)])
            .collect();
        terminal::note(terminal::table(&rows));
    }
}

fn with_progress<T>(pass: &str, started: Instant, work: impl FnOnce() -> T) -> T {
    let (running, finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let (mut wait, mut shown) = (PATIENCE.saturating_sub(started.elapsed()), false);
            while finished.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                terminal::note(format_args!("\r{pass} … {:.1} s", started.elapsed().as_secs_f64()));
                (wait, shown) = (PATIENCE / 10, true);
            }
            if shown {
                terminal::note("\r\x1b[K");
            }
        });
        let _running = running;
        work()
    })
}
