//! The results that wait for one connection. A later result of a watch takes the place of an earlier one.

use std::collections::VecDeque;
use std::future::poll_fn;
use std::sync::Mutex;
use std::task::{Poll, Waker};

use hyper::body::Bytes;

use crate::codec::watch::Fingerprint;
use crate::store::pool::lock;

pub struct Delivery {
    /// The client's number for the watch.
    pub number: u64,
    pub fingerprint: Fingerprint,
    /// Shared by all who get it.
    pub reply: Bytes,
}

#[derive(Default)]
pub struct Outbox(Mutex<State>);

#[derive(Default)]
struct State {
    waiting: VecDeque<Delivery>,
    is_closed: bool,
    reader: Option<Waker>,
}

impl Outbox {
    fn edit(&self, edit: impl FnOnce(&mut State)) {
        let mut state = lock(&self.0);
        edit(&mut state);
        let reader = state.reader.take();
        drop(state);
        reader.into_iter().for_each(Waker::wake);
    }

    pub fn put(&self, delivery: Delivery) {
        self.edit(|state| match state.waiting.iter_mut().find(|earlier| earlier.number == delivery.number) {
            Some(earlier) => *earlier = delivery,
            None => state.waiting.push_back(delivery),
        });
    }

    pub fn withdraw(&self, number: u64) {
        lock(&self.0).waiting.retain(|delivery| delivery.number != number);
    }

    /// Ends the connection, so that its client looks for another replica.
    pub fn close(&self) {
        self.edit(|state| state.is_closed = true);
    }

    /// `None` once it is closed.
    pub fn take(&self) -> impl Future<Output = Option<Delivery>> {
        poll_fn(|context| {
            let mut state = lock(&self.0);
            if state.is_closed || !state.waiting.is_empty() {
                return Poll::Ready(state.waiting.pop_front().filter(|_| !state.is_closed));
            }
            state.reader = Some(context.waker().clone());
            Poll::Pending
        })
    }
}
