//! The error of a string enum's `FromStr`.

use std::fmt;

use crate::text::{listing, quoted};

/// A text that is none of an enum's values.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownValue {
    text: String,
    known: Vec<&'static str>,
}

impl UnknownValue {
    #[doc(hidden)]
    pub fn new(text: &str, known: impl Iterator<Item = &'static str>) -> Self {
        Self { text: text.to_owned(), known: known.collect() }
    }
}

impl fmt::Display for UnknownValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "expected {}, found {}",
            listing(self.known.iter().map(|name| quoted(name)), "or"),
            quoted(&self.text)
        )
    }
}

impl std::error::Error for UnknownValue {}
