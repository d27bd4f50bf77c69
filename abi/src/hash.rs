//! The step of the hash that a `HashMap` uses. A stored `HashMap` holds its keys' hashes, so this never changes.

use crate::object::Word;

/// Odd numbers with well-spread bits: the fractions of the golden ratio and of π.
pub const MULTIPLIERS: [Word; 2] = [0x9e37_79b9_7f4a_7c15, 0x243f_6a88_85a3_08d3];

/// Takes a word into a state that starts as a secret seed. Each round folds a whole 128-bit product, whose carries
/// depend on the state, so no choice of words collides under more than a few seeds.
#[inline(always)]
pub fn mix(state: Word, word: Word) -> Word {
    MULTIPLIERS.iter().fold(state ^ word, |state, &multiplier| {
        let product = u128::from(state) * u128::from(multiplier);
        product as Word ^ (product >> Word::BITS) as Word
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_that_differ_in_few_bits_spread_over_the_slots() {
        for shift in 0..52 {
            let mut slots = [0; 1 << 12];
            (0..1 << 12).for_each(|key: Word| {
                slots[mix(0x1234_5678_9abc_def0, key << shift) as usize % (1 << 12)] += 1
            });
            assert!(slots.iter().all(|&count| count < 12), "keys shifted by {shift}");
        }
    }
}
