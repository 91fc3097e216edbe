//! What an editor needs to complete a half-typed file.

use std::ops::Range;

/// The place where someone is typing.
#[derive(Debug)]
pub struct Cursor {
    /// The string or word being typed, which a completion replaces. It may be empty.
    pub token: Range<usize>,
    /// Whether a value already follows the key being typed.
    pub has_value: bool,
    /// The likeliest first.
    pub attempts: Vec<Attempt>,
}

/// What the token may be, and the file made whole on that assumption.
#[derive(Debug)]
pub struct Attempt {
    /// What the token is taken for.
    pub role: Role,
    /// Whole texts, with a stand-in where the token starts. The first that reads counts.
    pub texts: Vec<String>,
}

/// What a token is to its container.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The name of a member.
    Key,
    /// A member's value, or an item.
    Value,
}
