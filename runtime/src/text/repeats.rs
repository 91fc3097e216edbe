//! Finds what occurs twice in a list.

use std::collections::hash_map::Entry;
use std::hash::Hash;

use foldhash::HashMap;

/// `left == right`, without a call for the short texts that keys nearly always are.
#[inline]
pub fn are_same(left: &[u8], right: &[u8]) -> bool {
    #[inline(always)]
    fn ends_agree<const N: usize>(left: &[u8], right: &[u8]) -> bool {
        (left.first_chunk::<N>() == right.first_chunk())
            & (left.last_chunk::<N>() == right.last_chunk())
    }
    match left.len() {
        length if length != right.len() => false,
        8..=16 => ends_agree::<8>(left, right),
        4..8 => ends_agree::<4>(left, right),
        2..4 => ends_agree::<2>(left, right),
        _ => left == right,
    }
}

/// The first holder of each key so far.
pub(crate) struct FirstHolders<K, T>(HashMap<K, T>);

impl<K: Eq + Hash, T: Copy> FirstHolders<K, T> {
    pub fn new() -> Self {
        Self(HashMap::default())
    }

    /// Who had `key` before `holder`, if anyone did.
    pub fn add(&mut self, key: K, holder: T) -> Option<T> {
        match self.0.entry(key) {
            Entry::Occupied(first) => Some(*first.get()),
            Entry::Vacant(place) => {
                place.insert(holder);
                None
            }
        }
    }
}

#[test]
fn texts_of_any_length_differ_by_any_byte() {
    for length in 0..20 {
        let text = vec![b'a'; length];
        assert!(are_same(&text, &text) && !are_same(&text, &vec![b'a'; length + 1]));
        for place in 0..length {
            let mut other = text.clone();
            other[place] = b'b';
            assert!(!are_same(&text, &other), "byte {place} of {length}");
        }
    }
}
