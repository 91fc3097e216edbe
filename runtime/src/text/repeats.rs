//! Finds what occurs twice in a list.

use std::hash::Hash;

use foldhash::HashMap;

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
