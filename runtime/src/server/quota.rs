//! A limit on what all connections hold together, and the reservations that count against it.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;

use hyper::body::Bytes;

use crate::value::failure::{Cause, Limit, Outcome};

pub struct Quota {
    most: usize,
    limit: Limit,
    used: AtomicUsize,
}

/// A part of a quota, which is given back when it is dropped.
pub struct Reservation {
    quota: &'static Quota,
    amount: usize,
}

/// Bytes that count against a quota for as long as they are held.
pub struct Buffered {
    pub bytes: Vec<u8>,
    pub reservation: Reservation,
}

impl AsRef<[u8]> for Buffered {
    fn as_ref(&self) -> &[u8] {
        &self.bytes
    }
}

impl Quota {
    pub fn new(most: usize, limit: Limit) -> Quota {
        Quota { most, limit, used: AtomicUsize::new(0) }
    }

    pub fn used(&self) -> usize {
        self.used.load(SeqCst)
    }

    /// Fails unless `amount` would fit at this moment. The failure is temporary unless it never would.
    pub fn check(&self, amount: usize) -> Outcome<()> {
        if amount > self.most {
            Err(self.limit.into())
        } else if self.used() > self.most - amount {
            Err(Cause::Overloaded(self.limit).into())
        } else {
            Ok(())
        }
    }

    pub fn reserve(&'static self, amount: usize) -> Outcome<Reservation> {
        let mut reservation = Reservation { quota: self, amount: 0 };
        reservation.grow(amount).map(|()| reservation)
    }

    /// The body of a response, which counts until it has been sent.
    pub fn hold(&'static self, bytes: Vec<u8>) -> Outcome<Bytes> {
        self.check(bytes.len())?;
        Ok(Bytes::from_owner(Buffered { reservation: self.reserve(bytes.len())?, bytes }))
    }
}

impl Reservation {
    pub fn grow(&mut self, amount: usize) -> Outcome<()> {
        let Quota { most, limit, used } = self.quota;
        used.fetch_update(SeqCst, SeqCst, |used| used.checked_add(amount).filter(|sum| sum <= most))
            .map_err(|_| Cause::Overloaded(*limit))?;
        self.amount += amount;
        Ok(())
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.quota.used.fetch_sub(self.amount, SeqCst);
    }
}
