//! A place in a schema file.

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Location {
    pub file: usize,
    /// A JSON Pointer.
    pub pointer: String,
}

impl Location {
    pub fn child(&self, key: &str) -> Self {
        self.below(&format!("/{}", key.replace('~', "~0").replace('/', "~1")))
    }

    pub fn below(&self, pointer: &str) -> Self {
        Self { file: self.file, pointer: format!("{}{pointer}", self.pointer) }
    }

    pub fn segments(&self) -> impl DoubleEndedIterator<Item = String> {
        let segments: Vec<_> = self.pointer.split('/').skip(1).collect();
        segments.into_iter().map(|segment| segment.replace("~1", "/").replace("~0", "~"))
    }

    pub fn contains(&self, other: &Self) -> bool {
        let rest = other.pointer.strip_prefix(&self.pointer);
        self.file == other.file && rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('/'))
    }

    /// The name of a `$defs` or `definitions` entry.
    pub fn definition_name(&self) -> Option<String> {
        let mut segments = self.segments().rev();
        let name = segments.next()?;
        matches!(segments.next()?.as_str(), "$defs" | "definitions").then_some(name)
    }

    /// The innermost segment that an author chose, as opposed to a keyword or an index.
    pub fn nearest_name(&self) -> Option<String> {
        let segments: Vec<_> = self.segments().collect();
        let named = segments
            .windows(2)
            .rfind(|pair| matches!(pair[0].as_str(), "$defs" | "definitions" | "properties"));
        named.map(|pair| pair[1].clone())
    }
}
