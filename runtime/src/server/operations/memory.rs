//! Gives the memory that a burst of work has left unused back to the system.

use std::time::{Duration, Instant};

use crate::machine::process;
use crate::server::step::machines::Machines;

const PERIOD: Duration = Duration::from_secs(3);
/// To trim a large and fragmented heap holds up the steps that allocate, so it gets this share of the time.
const TIME_SHARE: u32 = 500;

pub fn keep_trimmed(machines: &Machines) -> ! {
    let mut pause = PERIOD;
    loop {
        std::thread::sleep(pause);
        machines.release_idle();
        let started = Instant::now();
        process::trim_allocator();
        pause = (started.elapsed() * TIME_SHARE).clamp(PERIOD, 10 * PERIOD);
    }
}
