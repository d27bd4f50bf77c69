//! Which watches share their runs, and which of those runs are due. Nothing here waits, or runs a function.
//!
//! A watch starts in a group whose first run has not begun, so its first result is never older than the watch. After
//! each run, the members that would have got another result leave the group, and groups that are alike become one.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Instant;

use rustc_hash::FxHashMap;
use tokio::sync::Notify;

use super::index::ReadIndex;
use super::outbox::{Delivery, Outbox};
use super::run::{Hash, Request, Run};
use crate::codec::watch::Fingerprint;
use crate::store::{Changed, ReadSet, Time};

pub type WatchId = u64;
pub type GroupId = u64;

pub struct Watch {
    outbox: Arc<Outbox>,
    number: u64,
    request: Arc<Request>,
    /// The last result that its client has been given.
    known: Fingerprint,
    /// When the first seal in its request expires.
    expires: Option<Time>,
    /// Whether it has joined during its group's run, whose snapshot may be older than `known`.
    is_late: bool,
}

impl Watch {
    pub fn new(outbox: Arc<Outbox>, number: u64, request: Request, known: Fingerprint) -> Watch {
        Watch { outbox, number, request: Arc::new(request), known, expires: None, is_late: false }
    }
}

#[derive(Default)]
struct Group {
    members: FxHashMap<WatchId, Watch>,
    wake: Arc<Notify>,
    /// Its key in `Hub::unstarted` or in `Hub::shared`.
    key: Option<Hash>,
    /// Of its last run, if it has had one.
    fingerprint: Option<Fingerprint>,
    reads: ReadSet,
    expires: Option<Time>,
    /// Since when a run is due.
    stale: Option<Instant>,
}

impl Group {
    fn make_stale(&mut self, since: Instant) {
        self.stale.get_or_insert(since);
        self.wake.notify_one();
    }
}

pub enum Status {
    Gone,
    /// Until a change, or until this time.
    Fresh(Option<Time>),
    Due {
        is_first: bool,
    },
}

/// A run that has begun.
pub struct Ticket {
    group: GroupId,
    leader: WatchId,
    pub request: Arc<Request>,
    pub due_since: Instant,
}

#[derive(Default)]
pub struct Hub {
    last_id: u64,
    groups: FxHashMap<GroupId, Group>,
    group_of: FxHashMap<WatchId, GroupId>,
    /// By the hash of their members' request. A crowd that arrives together needs few runs.
    unstarted: HashMap<Hash, GroupId>,
    /// By their `Sharing::key`.
    shared: HashMap<Hash, GroupId>,
    index: ReadIndex,
    /// What has changed since each run began, which it may or may not see. What it reads is not known until it ends.
    running: FxHashMap<GroupId, Vec<Arc<Changed>>>,
    new_groups: Vec<(GroupId, Arc<Notify>)>,
}

impl Hub {
    pub fn watch_count(&self) -> usize {
        self.group_of.len()
    }

    pub fn group_count(&self) -> usize {
        self.groups.len()
    }

    /// The groups that have no task yet, each with what wakes that.
    pub fn take_new_groups(&mut self) -> Vec<(GroupId, Arc<Notify>)> {
        std::mem::take(&mut self.new_groups)
    }

    pub fn join(&mut self, watch: Watch) -> WatchId {
        self.last_id += 1;
        let (id, key) = (self.last_id, watch.request.hash);
        let group = self.unstarted.get(&key).copied().unwrap_or_else(|| self.add_group(Some(key)));
        self.unstarted.insert(key, group);
        self.admit(group, [(id, watch)]);
        id
    }

    pub fn leave(&mut self, watch: WatchId) {
        let Some(id) = self.group_of.remove(&watch) else { return };
        self.group(id).members.remove(&watch);
        self.remove_if_empty(id);
    }

    fn group(&mut self, id: GroupId) -> &mut Group {
        self.groups.get_mut(&id).expect("a group is there for as long as anything names it")
    }

    fn add_group(&mut self, key: Option<Hash>) -> GroupId {
        self.last_id += 1;
        let group = Group { key, stale: Some(Instant::now()), ..Group::default() };
        self.new_groups.push((self.last_id, group.wake.clone()));
        self.groups.insert(self.last_id, group);
        self.last_id
    }

    fn admit(&mut self, group: GroupId, members: impl IntoIterator<Item = (WatchId, Watch)>) {
        let is_late = self.running.contains_key(&group);
        for (id, watch) in members {
            self.group_of.insert(id, group);
            self.group(group).members.insert(id, Watch { is_late, ..watch });
        }
    }

    fn forget_key(&mut self, id: GroupId) {
        if let Some(key) = self.group(id).key.take() {
            let keys =
                if self.unstarted.get(&key) == Some(&id) { &mut self.unstarted } else { &mut self.shared };
            keys.remove(&key);
        }
    }

    fn set_reads(&mut self, id: GroupId, reads: ReadSet) {
        if let Some(group) = self.groups.get_mut(&id).filter(|group| group.reads != reads) {
            self.index.remove(id, &group.reads);
            self.index.add(id, &reads);
            group.reads = reads;
        }
    }

    fn remove_if_empty(&mut self, id: GroupId) {
        if self.group(id).members.is_empty() {
            self.forget_key(id);
            self.set_reads(id, ReadSet::default());
            self.running.remove(&id);
            self.groups.remove(&id).inspect(|group| group.wake.notify_one());
        }
    }

    pub fn note(&mut self, changed: Changed) {
        let now = Instant::now();
        match &changed {
            Changed::Keys(keys) if keys.is_empty() => return,
            Changed::Keys(keys) => {
                for (space, key) in keys {
                    for id in self.index.candidates(space, key) {
                        let group = self.groups.get_mut(&id).filter(|group| group.stale.is_none());
                        group
                            .filter(|group| group.reads.contains(space, key))
                            .into_iter()
                            .for_each(|group| group.make_stale(now));
                    }
                }
            }
            Changed::Anything => {
                let readers = self.groups.values_mut().filter(|group| group.reads.is_touched_by(&changed));
                readers.for_each(|group| group.make_stale(now));
            }
        }
        let changed = Arc::new(changed);
        self.running.values_mut().for_each(|missed| missed.push(changed.clone()));
    }

    pub fn status(&self, id: GroupId) -> Status {
        match self.groups.get(&id) {
            None => Status::Gone,
            Some(group) if group.stale.is_none() && !has_passed(group.expires) => {
                Status::Fresh(group.expires)
            }
            Some(group) => Status::Due { is_first: group.fingerprint.is_none() },
        }
    }

    /// Call it before the run takes its snapshot.
    pub fn begin(&mut self, id: GroupId) -> Option<Ticket> {
        let group = self.groups.get_mut(&id)?;
        let now = Some(Time::now());
        let expired: Vec<_> =
            group.members.extract_if(|_, watch| watch.expires.is_some() && watch.expires <= now).collect();
        group.members.values_mut().for_each(|watch| watch.is_late = false);
        let due_since = group.stale.take().unwrap_or_else(Instant::now);
        let leader = group.members.iter().next().map(|(&leader, watch)| (leader, watch.request.clone()));
        if group.fingerprint.is_none() {
            self.forget_key(id);
        }
        for (member, watch) in expired {
            let alone = self.add_group(None);
            self.admit(alone, [(member, Watch { expires: None, ..watch })]);
        }
        self.running.insert(id, Vec::new());
        self.remove_if_empty(id);
        leader.map(|(leader, request)| Ticket { group: id, leader, request, due_since })
    }

    /// Ends a run that has no result, and is to be tried again.
    pub fn abandon(&mut self, ticket: &Ticket) {
        if self.running.remove(&ticket.group).is_some() {
            self.group(ticket.group).stale = Some(ticket.due_since);
        }
    }

    /// Ends the connections of the group's members.
    pub fn turn_away(&self, id: GroupId) {
        self.groups
            .get(&id)
            .iter()
            .flat_map(|group| group.members.values())
            .for_each(|watch| watch.outbox.close());
    }

    /// Gives the result to the members whose result it is.
    pub fn finish(&mut self, ticket: &Ticket, run: Run) {
        let id = ticket.group;
        let Some(missed) = self.running.remove(&id) else { return };
        self.forget_key(id);
        self.split(ticket, &run);
        let Run { fingerprint, reply, reads, sharing, request_expires, mut expires } = run;
        let mut is_stale = missed.iter().any(|changed| reads.is_touched_by(changed));
        let group = self.group(id);
        for watch in group.members.values_mut() {
            if watch.request.hash == ticket.request.hash {
                watch.expires = request_expires;
            }
            expires = earlier(expires, watch.expires);
            is_stale |= watch.is_late && watch.known != fingerprint;
            if !watch.is_late && std::mem::replace(&mut watch.known, fingerprint) != fingerprint {
                watch.outbox.put(Delivery { number: watch.number, fingerprint, reply: reply.clone() });
            }
        }
        (group.fingerprint, group.expires) = (Some(fingerprint), expires);
        group.stale = group.stale.or(is_stale.then(Instant::now));
        let key = sharing.map(|sharing| sharing.key(&ticket.request));
        match key.map(|key| *self.shared.entry(key).or_insert(id)) {
            Some(other) if other != id => self.merge(id, other),
            _ => {
                self.group(id).key = key;
                self.set_reads(id, reads);
            }
        }
        self.remove_if_empty(id);
    }

    /// Moves the members whose run would have been another to groups of their own.
    fn split(&mut self, ticket: &Ticket, run: &Run) {
        let (members, mut parts) = (&mut self.group(ticket.group).members, Vec::new());
        match &run.sharing {
            None => parts.extend(members.extract_if(|&id, _| id != ticket.leader).map(|member| vec![member])),
            Some(sharing) if sharing.cookies.is_empty() => {}
            Some(sharing) => {
                let (own, mut by_key) = (sharing.key(&ticket.request), HashMap::<_, Vec<_>>::new());
                let differs =
                    |request: &Request| request.hash != ticket.request.hash && sharing.key(request) != own;
                for (id, watch) in members.extract_if(|_, watch| differs(&watch.request)) {
                    by_key.entry(sharing.key(&watch.request)).or_default().push((id, watch));
                }
                parts.extend(by_key.into_values());
            }
        }
        for part in parts {
            let group = self.add_group(None);
            self.admit(group, part);
        }
    }

    /// Nobody knows which of the two results is the later, so if they differ the function runs again.
    fn merge(&mut self, id: GroupId, into: GroupId) {
        let group = self.group(id);
        let (members, fingerprint, expires) =
            (std::mem::take(&mut group.members), group.fingerprint, group.expires);
        let agrees = members.values().all(|watch| Some(watch.known) == fingerprint);
        self.admit(into, members);
        let other = self.group(into);
        if earlier(other.expires, expires) != other.expires {
            other.expires = expires;
            other.wake.notify_one();
        }
        if !agrees || other.fingerprint != fingerprint {
            other.make_stale(Instant::now());
        }
    }
}

fn earlier(one: Option<Time>, other: Option<Time>) -> Option<Time> {
    one.into_iter().chain(other).min()
}

fn has_passed(time: Option<Time>) -> bool {
    time.is_some_and(|time| time <= Time::now())
}
