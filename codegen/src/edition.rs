//! All that differs between the editions. No other code asks which edition it is.

/// A set of choices about types, names and verdicts, which later releases keep.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Edition {
    /// What a build script gets unless it asks for another.
    #[default]
    One,
    /// Precise types for unions, tuples and maps; string formats are asserted, deprecated keys get
    /// a warning, and a manifest may always have `$schema`.
    Two,
}

/// What an edition does. Edition 2 does all of it, and edition 1 none.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Conventions {
    /// `format` is asserted unless the caller says otherwise.
    pub asserts_formats: bool,
    /// A format's only file name picks its syntax. Otherwise that is JSON.
    pub infers_syntax: bool,
    /// `allowComments` and `allowTrailingCommas` count.
    pub heeds_editor_keywords: bool,
    /// A manifest may have `$schema` although its schema does not list it.
    pub spares_schema_key: bool,
    /// A `format` that is not checked gets a warning.
    pub warns_of_unchecked_formats: bool,
    /// A deprecated key gets a warning.
    pub warns_of_deprecation: bool,
    /// A near miss of an `x-` keyword is a warning. Otherwise it is an error.
    pub forgives_near_misses: bool,
    /// Unions, tuples, maps, conditional keys and values without a `type` get types of their own.
    pub has_precise_types: bool,
    /// Names keep any script, spell symbols out, and do not depend on the order of the schema.
    pub has_stable_names: bool,
    /// Maps keep the order of the file.
    pub keeps_order: bool,
    /// A default is applied only if writing it out changes no verdict.
    pub vets_defaults: bool,
}

impl Edition {
    /// What a new entry point uses.
    #[cfg(feature = "schemars")]
    pub(crate) fn latest() -> Self {
        Self::Two
    }

    /// The edition that `x-format.edition` states.
    pub(crate) fn numbered(number: u64) -> Self {
        if number == 1 { Self::One } else { Self::Two }
    }

    pub(crate) fn number(self) -> u64 {
        if self == Self::One { 1 } else { 2 }
    }

    pub(crate) fn conventions(self) -> Conventions {
        let is_second = self == Self::Two;
        Conventions {
            asserts_formats: is_second,
            infers_syntax: is_second,
            heeds_editor_keywords: is_second,
            spares_schema_key: is_second,
            warns_of_unchecked_formats: is_second,
            warns_of_deprecation: is_second,
            forgives_near_misses: is_second,
            has_precise_types: is_second,
            has_stable_names: is_second,
            keeps_order: is_second,
            vets_defaults: is_second,
        }
    }
}
