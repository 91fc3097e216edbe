//! A map that keeps the order of a manifest's keys.

use std::hash::{Hash, Hasher};
use std::ops::Index;
use std::sync::OnceLock;
use std::{fmt, mem, slice, vec};

use foldhash::HashMap;
use serde::{Serialize, Serializer};

/// Up to this many keys, comparing costs less than hashing.
const FEW: usize = 16;

type Positions = HashMap<String, usize>;

/// Values by string, in the order in which they were written or inserted.
///
/// As in JSON, two maps with the same entries are equal in any order.
#[derive(Clone)]
pub struct OrderedMap<T> {
    entries: Vec<(String, T)>,
    /// Made when a key is first sought among many.
    positions: OnceLock<Box<Positions>>,
}

impl<T> OrderedMap<T> {
    /// A map without entries.
    pub fn new() -> Self {
        Self::of_distinct(Vec::new())
    }

    pub(super) fn of_distinct(entries: Vec<(String, T)>) -> Self {
        Self { entries, positions: OnceLock::new() }
    }

    fn position(&self, key: &str) -> Option<usize> {
        if self.len() <= FEW {
            return self.keys().position(|own| own == key);
        }
        let index = || Box::new(self.keys().cloned().zip(0..).collect());
        self.positions.get_or_init(index).get(key).copied()
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Whether there is a value under `key`.
    pub fn contains_key(&self, key: &str) -> bool {
        self.position(key).is_some()
    }

    /// The value under `key`.
    pub fn get(&self, key: &str) -> Option<&T> {
        self.position(key).map(|position| &self.entries[position].1)
    }

    /// The value under `key`, to change.
    pub fn get_mut(&mut self, key: &str) -> Option<&mut T> {
        self.position(key).map(|position| &mut self.entries[position].1)
    }

    /// Adds an entry at the end, or replaces a value in its place and returns the old one.
    pub fn insert(&mut self, key: String, value: T) -> Option<T> {
        if let Some(old) = self.get_mut(&key) {
            return Some(mem::replace(old, value));
        }
        if let Some(positions) = self.positions.get_mut() {
            positions.insert(key.clone(), self.entries.len());
        }
        self.entries.push((key, value));
        None
    }

    /// Takes an entry out. The later ones move up.
    pub fn remove(&mut self, key: &str) -> Option<T> {
        let removed = self.keys().position(|own| own == key)?;
        self.positions.take();
        Some(self.entries.remove(removed).1)
    }

    /// The entries, in order.
    pub fn iter(&self) -> <&Self as IntoIterator>::IntoIter {
        self.into_iter()
    }

    /// The keys, in order.
    pub fn keys(&self) -> impl DoubleEndedIterator<Item = &String> + ExactSizeIterator {
        self.iter().map(|(key, _)| key)
    }

    /// The values, in order.
    pub fn values(&self) -> impl DoubleEndedIterator<Item = &T> + ExactSizeIterator {
        self.iter().map(|(_, value)| value)
    }
}

impl<T> Default for OrderedMap<T> {
    fn default() -> Self {
        Self::new()
    }
}

/// Panics if there is no such key.
impl<T> Index<&str> for OrderedMap<T> {
    type Output = T;

    fn index(&self, key: &str) -> &T {
        self.get(key).unwrap_or_else(|| panic!("the map has no key {key:?}"))
    }
}

impl<T> Extend<(String, T)> for OrderedMap<T> {
    fn extend<I: IntoIterator<Item = (String, T)>>(&mut self, entries: I) {
        entries.into_iter().for_each(|(key, value)| drop(self.insert(key, value)));
    }
}

impl<T> FromIterator<(String, T)> for OrderedMap<T> {
    fn from_iter<I: IntoIterator<Item = (String, T)>>(entries: I) -> Self {
        let mut map = Self::new();
        map.extend(entries);
        map
    }
}

impl<T> IntoIterator for OrderedMap<T> {
    type Item = (String, T);
    type IntoIter = vec::IntoIter<(String, T)>;

    fn into_iter(self) -> Self::IntoIter {
        self.entries.into_iter()
    }
}

impl<'m, T> IntoIterator for &'m OrderedMap<T> {
    type Item = (&'m String, &'m T);
    type IntoIter = std::iter::Map<slice::Iter<'m, (String, T)>, fn(&'m (String, T)) -> Self::Item>;

    fn into_iter(self) -> Self::IntoIter {
        self.entries.iter().map(|(key, value)| (key, value))
    }
}

impl<T: PartialEq> PartialEq for OrderedMap<T> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().all(|(key, value)| other.get(key) == Some(value))
    }
}

impl<T: Eq> Eq for OrderedMap<T> {}

impl<T: Hash> Hash for OrderedMap<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let mut entries = Vec::from_iter(self);
        entries.sort_unstable_by_key(|(key, _)| *key);
        entries.hash(state);
    }
}

impl<T: fmt::Debug> fmt::Debug for OrderedMap<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self).finish()
    }
}

impl<T: Serialize> Serialize for OrderedMap<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self)
    }
}

#[test]
fn order_survives_changes_and_does_not_count_for_equality() {
    let of = |keys: &str| keys.chars().map(|key| (key.to_string(), key)).collect::<OrderedMap<_>>();
    let mut map = of("cabc");
    assert_eq!(
        (map.remove("a"), map["b"], map.values().collect::<String>()),
        (Some('a'), 'b', "cb".to_owned())
    );
    assert!(map == of("bc") && map != of("b"));
}

#[test]
fn a_large_map_finds_its_keys_after_each_change() {
    let mut map = OrderedMap::of_distinct((0..40).map(|n| (n.to_string(), n)).collect());
    assert_eq!((map["39"], map.insert("new".to_owned(), 40), map["new"]), (39, None, 40));
    assert_eq!((map.remove("0"), map.get("0"), map["39"]), (Some(0), None, 39));
    assert_eq!((map.insert("1".to_owned(), 41), map.values().next()), (Some(1), Some(&41)));
}
