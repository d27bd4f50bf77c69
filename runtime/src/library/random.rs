//! Secure random bytes, fetched from the system in batches since every request needs some.

use std::cell::{Cell, RefCell};

const BATCH: usize = 1024;

thread_local! {
    static UNUSED: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    static DRAWS: Cell<u64> = const { Cell::new(0) };
}

/// How often this thread has asked for random bytes.
pub fn draws() -> u64 {
    DRAWS.get()
}

pub fn bytes<const N: usize>() -> [u8; N] {
    DRAWS.set(DRAWS.get() + 1);
    UNUSED.with_borrow_mut(|unused| {
        if unused.len() < N {
            unused.resize(BATCH.max(N), 0);
            getrandom::fill(unused).expect("the system has a source of randomness");
        }
        let mut bytes = [0; N];
        bytes.copy_from_slice(&unused[unused.len() - N..]);
        unused.truncate(unused.len() - N);
        bytes
    })
}

/// A pause of between half and all of `longest`, so that rivals do not come back together.
pub fn jitter(longest: std::time::Duration) -> std::time::Duration {
    longest.mul_f64(0.5 + f64::from(bytes::<1>()[0]) / 512.0)
}
