//! The numbers of LuaJIT's `math.random`, which are the same in every run.

use std::f64::consts::{E, PI};

/// L'Ecuyer's combination of four Tausworthe generators with a period of 2^223: for each, the bits that
/// it has and its two shifts.
const PARTS: [(u32, u32, u32); 4] = [(63, 31, 18), (58, 19, 28), (55, 24, 7), (47, 21, 8)];

pub(super) struct Random([u64; 4]);

impl Random {
    /// Without `math.randomseed`, the seed is 0.
    pub fn new(mut seed: f64) -> Self {
        let mut random = Self(PARTS.map(|(bits, ..)| {
            seed = seed * PI + E;
            let least = 1 << (64 - bits);
            if seed.to_bits() < least { seed.to_bits() + least } else { seed.to_bits() }
        }));
        for _ in 0..10 {
            random.fraction();
        }
        random
    }

    /// From 0 up to, but without, 1.
    pub fn fraction(&mut self) -> f64 {
        let mut mixed = 0;
        for (state, (bits, first, second)) in self.0.iter_mut().zip(PARTS) {
            let kept = *state & (u64::MAX << (64 - bits));
            *state = (((*state << first) ^ *state) >> (bits - second)) ^ (kept << second);
            mixed ^= *state;
        }
        let mantissa = mixed & ((1 << 52) - 1);
        f64::from_bits(1_f64.to_bits() | mantissa) - 1.0
    }
}
