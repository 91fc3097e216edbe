//! A list of strings in two allocations, however many there are.

use foldhash::HashSet;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct TextList {
    joined: String,
    ends: Vec<usize>,
}

impl TextList {
    pub fn of(texts: &[&str]) -> Self {
        let mut end = 0;
        let next_end = |text: &&str| {
            end += text.len();
            end
        };
        Self { joined: texts.concat(), ends: texts.iter().map(next_end).collect() }
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        let mut start = 0;
        self.ends.iter().map(move |end| &self.joined[std::mem::replace(&mut start, *end)..*end])
    }

    pub fn to_vec(&self) -> Vec<&str> {
        self.iter().collect()
    }

    /// The strings of all `lists` in order, each once.
    pub fn union<'l>(lists: impl Iterator<Item = &'l Self>) -> Self {
        let mut seen = HashSet::default();
        Self::of(&Vec::from_iter(lists.flat_map(Self::iter).filter(|text| seen.insert(*text))))
    }
}
