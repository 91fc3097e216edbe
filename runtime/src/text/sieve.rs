//! Shows that values all differ, without keeping them.

use std::hash::{BuildHasher, Hasher};

use foldhash::HashSet;
use foldhash::fast::FixedState;

/// A hash of some text, the same in every run.
#[inline(always)]
pub fn digest(bytes: &[u8]) -> u64 {
    let mut hasher = FixedState::default().build_hasher();
    hasher.write(bytes);
    hasher.finish()
}

/// Takes the digests of values. Where two may be the same, the caller compares the values, so a
/// collision costs only time.
pub(crate) struct Sieve {
    /// Parts of the first digests, each near the place that its top byte names; 0 where free.
    table: [u32; 256],
    count: usize,
    /// The digests that came after the table was half full.
    overflow: Option<HashSet<u64>>,
    may_repeat: bool,
}

impl Sieve {
    #[inline]
    pub fn new() -> Self {
        Self { table: [0; 256], count: 0, overflow: None, may_repeat: false }
    }

    #[inline]
    pub fn add(&mut self, digest: u64) {
        let (mut place, part) = ((digest >> 56) as u8, digest as u32 | 1);
        while self.table[usize::from(place)] != 0 {
            if self.table[usize::from(place)] == part {
                self.may_repeat = true;
                return;
            }
            place = place.wrapping_add(1);
        }
        if self.count < self.table.len() / 2 {
            self.table[usize::from(place)] = part;
            self.count += 1;
        } else {
            self.spill(digest);
        }
    }

    #[inline(never)]
    fn spill(&mut self, digest: u64) {
        self.may_repeat |= !self.overflow.get_or_insert_default().insert(digest);
    }

    #[inline]
    pub fn may_repeat(&self) -> bool {
        self.may_repeat
    }
}

#[test]
fn a_repeat_is_noticed_inside_the_table_and_past_it() {
    let may_repeat = |again: u32| {
        let mut sieve = Sieve::new();
        (0..300).chain([again]).for_each(|number: u32| sieve.add(digest(&number.to_le_bytes())));
        sieve.may_repeat()
    };
    assert!((0..300).all(may_repeat) && !may_repeat(300));
}
