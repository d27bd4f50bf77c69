//! The hub under every order of writes, looks at the log, joins and runs, with a store that is one counter.

use std::sync::Arc;

use futures_util::FutureExt;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::hub::{GroupId, Hub, Status, Ticket, Watch, WatchId};
use super::outbox::Outbox;
use super::run::{Request, Run, Sharing};
use crate::codec::watch::NO_FINGERPRINT;
use crate::store::{Changed, ReadRecorder};

struct Watcher {
    id: WatchId,
    outbox: Arc<Outbox>,
    /// The counter as it last saw it, or as it was when it joined.
    seen: u8,
    has_result: bool,
}

#[derive(Default)]
struct World {
    hub: Hub,
    counter: u8,
    is_log_unread: bool,
    watchers: Vec<Watcher>,
    resting: Vec<GroupId>,
    /// Each with the counter in its snapshot.
    running: Vec<(GroupId, Ticket, u8)>,
}

fn take<T>(items: &mut Vec<T>, choice: usize) -> Option<T> {
    (!items.is_empty()).then(|| items.remove(choice % items.len()))
}

impl World {
    fn join(&mut self, seal: u8) {
        let (outbox, request) = (Arc::<Outbox>::default(), Request::new(vec![seal].into(), Arc::default()));
        let id = self.hub.join(Watch::new(outbox.clone(), 1, request, NO_FINGERPRINT));
        self.watchers.push(Watcher { id, outbox, seen: self.counter, has_result: false });
    }

    fn read_log(&mut self) {
        if std::mem::take(&mut self.is_log_unread) {
            self.hub.note(Changed::Keys(vec![("counter".to_owned(), Vec::new())]));
        }
    }

    fn begin(&mut self, choice: usize) {
        self.resting.extend(self.hub.take_new_groups().into_iter().map(|(group, _)| group));
        let Some(group) = take(&mut self.resting, choice) else { return };
        match self.hub.status(group) {
            Status::Gone => {}
            Status::Fresh(_) => self.resting.push(group),
            Status::Due { .. } => {
                self.running.extend(self.hub.begin(group).map(|ticket| (group, ticket, self.counter)))
            }
        }
    }

    fn finish(&mut self, choice: usize, is_shared: bool) {
        let Some((group, ticket, counter)) = take(&mut self.running, choice) else { return };
        let mut reads = ReadRecorder::new(1);
        reads.add_key("counter", &[]);
        let run = Run {
            fingerprint: [counter + 1; 16],
            reply: vec![counter].into(),
            reads: reads.finish(),
            sharing: is_shared.then_some(Sharing { function: [0; 32], cookies: Vec::new() }),
            request_expires: None,
            expires: None,
        };
        self.hub.finish(&ticket, run);
        self.resting.push(group);
        for watcher in &mut self.watchers {
            if let Some(delivery) = watcher.outbox.take().now_or_never().flatten() {
                assert!(
                    delivery.reply[0] >= watcher.seen + u8::from(watcher.has_result),
                    "a result went back or came twice"
                );
                (watcher.seen, watcher.has_result) = (delivery.reply[0], true);
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, ..Default::default() })]

    #[test]
    fn results_only_go_forward_and_all_end_at_the_last(moves in proptest::collection::vec((0..16_u8, 0..8_usize), 0..60)) {
        let mut world = World::default();
        for (kind, choice) in moves {
            match kind {
                0 | 1 => (world.counter, world.is_log_unread) = (world.counter + 1, true),
                2 => world.read_log(),
                3 | 4 => world.join(choice as u8 % 2),
                5 => take(&mut world.watchers, choice).into_iter().for_each(|watcher| world.hub.leave(watcher.id)),
                6 => {
                    if let Some((group, ticket, _)) = take(&mut world.running, choice) {
                        world.hub.abandon(&ticket);
                        world.resting.push(group);
                    }
                }
                7..12 => world.begin(choice),
                _ => world.finish(choice, kind < 15),
            }
        }
        world.read_log();
        for _ in 0..100 {
            world.begin(0);
            world.finish(0, true);
        }
        prop_assert!(world.running.is_empty());
        prop_assert!(world.watchers.iter().all(|watcher| watcher.has_result && watcher.seen == world.counter));
        world.watchers.iter().for_each(|watcher| world.hub.leave(watcher.id));
        prop_assert_eq!((world.hub.watch_count(), world.hub.group_count()), (0, 0));
    }
}
