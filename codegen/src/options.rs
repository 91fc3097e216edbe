//! The choices that decide what a schema means.

use std::path::PathBuf;

use plugspec_runtime::internal::SharedFiles;

use crate::edition::Edition;

/// A version of JSON Schema.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// Draft 2020-12.
    #[default]
    Draft2020_12,
    /// Draft-07.
    Draft7,
    /// Draft 2019-09.
    Draft2019_09,
    /// Draft-06.
    Draft6,
    /// Draft-04.
    Draft4,
}

#[doc(hidden)]
impl Dialect {
    pub const ALL: [Self; 5] =
        [Self::Draft4, Self::Draft6, Self::Draft7, Self::Draft2019_09, Self::Draft2020_12];

    /// What `--dialect` calls it.
    pub fn flag(self) -> &'static str {
        match self {
            Self::Draft4 => "draft4",
            Self::Draft6 => "draft6",
            Self::Draft7 => "draft7",
            Self::Draft2019_09 => "2019-09",
            Self::Draft2020_12 => "2020-12",
        }
    }

    pub fn of_flag(flag: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|dialect| dialect.flag() == flag)
    }
}

/// What the `format` keyword does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StringFormats {
    /// A string that does not have its format is an error.
    Assert,
    /// It is only a remark.
    Ignore,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub dialect: Dialect,
    /// `x-format.edition` wins over it.
    pub edition: Edition,
    /// By default the edition decides.
    pub string_formats: Option<StringFormats>,
    /// Each folder stands for the URLs that start with its prefix.
    pub ref_maps: Vec<(String, PathBuf)>,
    pub id: Option<String>,
    pub files: SharedFiles,
}
