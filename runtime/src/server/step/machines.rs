//! The machines on which steps run, and the watchdog that stops a step whose time is up.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use rpcc_server_options::Limits;

use crate::machine::{Alarm, Machine, Sizes, Thread};
use crate::store::pool::{Lease, Pool, lock};
use crate::value::failure::{Cause, Limit, Outcome};

/// How long a request waits for a machine before it is turned away.
pub const QUEUE_TIME: Duration = Duration::from_secs(1);
/// A step shorter than this cannot have touched much stack.
const SHALLOW: Duration = Duration::from_micros(500);

pub struct Machines {
    sizes: Sizes,
    step_time: Duration,
    pool: Pool<Place>,
    watches: Mutex<Vec<Arc<Watch>>>,
}

struct Place {
    machine: Option<Machine>,
    watch: Arc<Watch>,
}

#[derive(Default)]
struct Watch {
    alarm: Arc<Alarm>,
    running: Mutex<Option<(Thread, Instant)>>,
}

/// The right to run one step, as often as it takes.
pub struct Turn<'m> {
    machines: &'m Machines,
    lease: Lease<'m, Place>,
    pub started: Instant,
    pub deadline: Option<Instant>,
}

pub fn overloaded() -> Cause {
    Cause::Overloaded(Limit {
        problem: "the server is running all the steps that it can",
        setting: "--max-steps",
    })
}

impl Machines {
    pub fn new(limits: &Limits) -> Machines {
        Machines {
            sizes: Sizes { heap: limits.max_step_memory, stack: limits.max_stack },
            step_time: limits.max_step_time,
            pool: Pool::new(limits.max_steps),
            watches: Mutex::default(),
        }
    }

    /// A turn with no time limit, for the work of starting up.
    pub fn untimed_turn(&self) -> Outcome<Turn<'_>> {
        let mut lease = self.pool.lease(QUEUE_TIME).ok_or_else(overloaded)?;
        lease.get_or_insert_with(|| {
            let watch = Arc::<Watch>::default();
            lock(&self.watches).push(watch.clone());
            Place { machine: None, watch }
        });
        Ok(Turn { machines: self, lease, started: Instant::now(), deadline: None })
    }

    pub fn turn(&self) -> Outcome<Turn<'_>> {
        let mut turn = self.untimed_turn()?;
        let deadline = *turn.deadline.insert(turn.started + self.step_time);
        *lock(&turn.place().watch.running) = Some((Thread::current(), deadline));
        Ok(turn)
    }

    /// Frees the machines that no step is using, each of which may hold a megabyte.
    pub fn release_idle(&self) {
        drop(self.pool.take_idle());
        lock(&self.watches).retain(|watch| Arc::strong_count(watch) > 1);
    }

    /// Interrupts late steps again and again, since a signal stops one only in compiled code.
    pub fn watch(&self) -> ! {
        let period = (self.step_time / 20).clamp(Duration::from_millis(5), Duration::from_millis(250));
        loop {
            std::thread::sleep(period);
            let now = Instant::now();
            for watch in lock(&self.watches).iter() {
                if let Some((thread, _)) =
                    lock(&watch.running).as_ref().filter(|(_, deadline)| *deadline <= now)
                {
                    watch.alarm.set(true);
                    thread.interrupt();
                }
            }
        }
    }
}

impl Turn<'_> {
    fn place(&mut self) -> &mut Place {
        self.lease.as_mut().expect("a turn is made with a place")
    }

    pub fn take_machine(&mut self) -> std::io::Result<Machine> {
        let sizes = self.machines.sizes;
        let Place { machine, watch } = self.place();
        machine.take().map_or_else(|| Machine::new(sizes, watch.alarm.clone()), Ok)
    }

    pub fn return_machine(&mut self, mut machine: Machine) {
        if self.started.elapsed() > SHALLOW {
            machine.trim_stack();
        }
        self.place().machine = Some(machine);
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        let watch = &self.place().watch;
        *lock(&watch.running) = None;
        watch.alarm.set(false);
    }
}
