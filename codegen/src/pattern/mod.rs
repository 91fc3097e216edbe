//! ECMA-262 patterns, each given to the cheapest matcher that is exact for it.

mod table;
#[cfg(test)]
mod tests;
mod translate;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use plugspec_runtime::internal::Automaton;
use plugspec_runtime::support::{Judge, LazyPattern};
use regex_syntax::hir::Hir;

pub(crate) use table::Table;

/// Simulating this many bytes costs about as much as building a table.
const BYTES_BEFORE_TABLE: usize = 2000;

/// The flags that `pattern` compiles with: Unicode mode, or else the lenient one of browsers.
pub(crate) fn flags(pattern: &str) -> Result<&'static str, String> {
    // Only the verdict is wanted, so nothing is optimised.
    let unoptimised = |flags| regress::Flags { no_opt: true, ..regress::Flags::from(flags) };
    let compiles = |flags| regress::Regex::with_flags(pattern, unoptimised(flags)).map(|_| flags);
    compiles("u").or_else(|_| compiles("")).map_err(|error| error.to_string())
}

/// Why a valid pattern cannot be matched. Only a rare property or very deep groups can do that.
pub(crate) fn obstacle(pattern: &str) -> Option<String> {
    let is_plain = pattern.len() < 200 && !pattern.contains(r"\p") && !pattern.contains(r"\P");
    let error = (!is_plain).then(|| regex_syntax::parse(&translated(pattern)).err()).flatten()?;
    Some(
        error
            .to_string()
            .lines()
            .last()
            .unwrap_or_default()
            .trim_start_matches("error: ")
            .to_owned(),
    )
}

fn translated(pattern: &str) -> String {
    translate::translate(pattern, flags(pattern) == Ok("u")).unwrap_or("[^\\s\\S]".to_owned())
}

pub(crate) fn tree(pattern: &str) -> Option<Hir> {
    regex_syntax::parse(&translated(pattern)).ok()
}

/// Whether matching `pattern` may take more than linear time.
pub(crate) fn backtracks(pattern: &str) -> bool {
    tree(pattern).is_none_or(|tree| Automaton::new(&tree).is_none())
}

/// How generated code matches a pattern.
pub(crate) enum Matcher {
    Table(Table),
    /// With the pattern in the syntax of [`Automaton`].
    Lazy(String),
}

impl Matcher {
    pub fn of(pattern: &str) -> Self {
        let table = tree(pattern).and_then(|tree| Table::new(&tree, true));
        table.map_or_else(|| Self::Lazy(translated(pattern)), Self::Table)
    }
}

/// A valid pattern. The interpreter compiles it on first use, and tabulates it once that pays.
pub(crate) struct Pattern {
    pub source: Box<str>,
    lazy: OnceLock<LazyPattern>,
    simulated_bytes: AtomicUsize,
    table: OnceLock<Option<Table>>,
}

impl std::fmt::Debug for Pattern {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.source.fmt(f)
    }
}

impl Pattern {
    pub fn new(source: &str) -> Self {
        let (lazy, simulated_bytes, table) = Default::default();
        Self { source: source.into(), lazy, simulated_bytes, table }
    }

    #[inline]
    pub fn is_match(&self, judge: &mut Judge, text: &str) -> bool {
        match self.table.get() {
            Some(Some(table)) => table.is_match(text),
            _ => self.is_match_without_table(judge, text),
        }
    }

    fn is_match_without_table(&self, judge: &mut Judge, text: &str) -> bool {
        let compile = || LazyPattern::owning(self.source.to_string(), translated(&self.source));
        let (lazy, work) = (self.lazy.get_or_init(compile), text.len() + 8);
        let is_due =
            || self.simulated_bytes.fetch_add(work, Ordering::Relaxed) + work > BYTES_BEFORE_TABLE;
        if self.table.get().is_none()
            && is_due()
            && let Some(table) = self.table.get_or_init(|| Table::new(lazy.tree()?, false))
        {
            return table.is_match(text);
        }
        judge.matches(lazy, text)
    }
}
