//! Finds a string among those that a schema lists.

use plugspec_runtime::internal::{are_same, digest};

use crate::texts::Texts;

/// Up to this many strings, comparing costs less than hashing.
const FEW: usize = 4;
const FREE: u32 = u32::MAX;

pub(crate) struct Index {
    strings: Texts,
    /// Each string's position, at the place that its digest names or the next free one. The length
    /// is a power of two. This takes half the steps of a `HashMap`, and every key is sought here.
    table: Box<[u32]>,
}

impl<'t> FromIterator<&'t str> for Index {
    fn from_iter<I: IntoIterator<Item = &'t str>>(strings: I) -> Self {
        let strings = Vec::from_iter(strings);
        if strings.len() <= FEW {
            return Self { strings: Texts::of(&strings), table: Box::default() };
        }
        let mut table = vec![FREE; (3 * strings.len()).next_power_of_two()];
        let last = table.len() - 1;
        for (string, position) in strings.iter().zip(0..) {
            let mut place = digest(string.as_bytes()) as usize;
            while table[place & last] != FREE {
                place = place.wrapping_add(1);
            }
            table[place & last] = position;
        }
        Self { strings: Texts::of(&strings), table: table.into() }
    }
}

impl std::fmt::Debug for Index {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.strings.fmt(f)
    }
}

impl Index {
    #[inline(always)]
    pub fn strings(&self) -> &[&str] {
        self.strings.as_slice()
    }

    #[inline(always)]
    pub fn position(&self, text: &[u8]) -> Option<usize> {
        let Some(last) = self.table.len().checked_sub(1) else {
            // Unlike `Iterator::position`, a loop is sure to be inlined.
            for (position, known) in self.strings().iter().enumerate() {
                if are_same(text, known.as_bytes()) {
                    return Some(position);
                }
            }
            return None;
        };
        let mut place = digest(text) as usize;
        loop {
            let position = self.table[place & last] as usize;
            // A free place ends the search, since no string is at that position.
            if are_same(text, self.strings().get(position)?.as_bytes()) {
                return Some(position);
            }
            place = place.wrapping_add(1);
        }
    }
}

#[test]
fn each_string_is_found_at_its_position_and_no_other_is() {
    let names = Vec::from_iter((0..300).map(|n| format!("{n:-<0$}", n % 23)));
    for count in [0, 1, FEW, FEW + 1, 200] {
        let index = Index::from_iter(names[..count].iter().map(String::as_str));
        for (position, name) in names.iter().enumerate() {
            assert_eq!(index.position(name.as_bytes()), (position < count).then_some(position));
        }
    }
}
