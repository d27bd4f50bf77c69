//! Gives libFuzzer's inputs to the decoder.

#![no_main]

use std::cell::RefCell;

use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use rpcc_runtime::fuzzing::{Harness, Random, seeds};

thread_local! {
    static HARNESS: RefCell<Harness> = RefCell::default();
}

fuzz_target!(|input: &[u8]| {
    HARNESS.with_borrow_mut(|harness| harness.feed(input));
});

// No mutation can forge a seal, so now and then an input is replaced by one with genuine seals.
fuzz_mutator!(|buffer: &mut [u8], size: usize, most: usize, seed: u32| {
    if seed % 1000 != 0 {
        return fuzzer_mutate(buffer, size, most);
    }
    let random = &mut Random(seed.into());
    let input = &seeds(random)[random.below(3)];
    let size = input.len().min(most);
    buffer[..size].copy_from_slice(&input[..size]);
    size
});
