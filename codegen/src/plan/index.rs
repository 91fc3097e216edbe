//! Finds a string among those that a schema lists.

use foldhash::HashMap;

/// Up to this many strings, comparing costs less than hashing.
const FEW: usize = 8;

pub(crate) struct Index {
    pub strings: Vec<&'static str>,
    positions: HashMap<&'static str, usize>,
}

impl FromIterator<&'static str> for Index {
    fn from_iter<I: IntoIterator<Item = &'static str>>(strings: I) -> Self {
        let strings = Vec::from_iter(strings);
        let hashed = if strings.len() > FEW { &strings[..] } else { &[] };
        Self { positions: hashed.iter().copied().zip(0..).collect(), strings }
    }
}

impl Index {
    #[inline]
    pub fn position(&self, text: &str) -> Option<usize> {
        match self.strings.len() > FEW {
            true => self.positions.get(text).copied(),
            false => self.strings.iter().position(|known| *known == text),
        }
    }
}
