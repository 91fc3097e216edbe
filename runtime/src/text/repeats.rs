//! Finds what occurs twice in a list.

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

/// Calls `repeat` with the first holder of each key that comes again, and the later one.
pub(crate) fn each_repeat<K: Eq + Hash, T: Copy>(entries: &[(K, T)], mut repeat: impl FnMut(T, T)) {
    // Comparing a handful costs less than hashing them.
    if entries.len() <= 8 {
        for (position, (key, again)) in entries.iter().enumerate() {
            if let Some((_, first)) = entries[..position].iter().find(|(earlier, _)| earlier == key)
            {
                repeat(*first, *again);
            }
        }
        return;
    }
    let mut seen = HashMap::with_capacity_and_hasher(entries.len(), Default::default());
    for (key, holder) in entries {
        seen.entry(key).and_modify(|first| repeat(*first, *holder)).or_insert(*holder);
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
