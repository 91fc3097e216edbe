//! What a diagnostic is an instance of.

use std::fmt;

use crate::text::Normalize;

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// The manifest is invalid.
    Error,
    /// Allowed, but probably a mistake.
    Warning,
}

impl Severity {
    /// `error` or `warning`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
        }
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// Who demands a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// The format's specification.
    Specification,
    /// The host or its official judge.
    Host,
    /// Nobody, but breaking it could damage a user's machine.
    Safety,
    /// Nobody: it catches a likely mistake.
    Advice,
    /// One of plugspec's own [limits](crate::limits).
    Limit,
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Specification => "specification",
            Self::Host => "host",
            Self::Safety => "safety",
            Self::Advice => "advice",
            Self::Limit => "limit",
        })
    }
}

/// A rewrite of a string value that satisfies a rule.
#[derive(Clone, Copy, Debug)]
pub struct Repair {
    /// The rewrites, in order.
    pub steps: &'static [Normalize],
    /// Whether the author's meaning certainly survives.
    pub safe: bool,
}

/// A constraint with a stable id.
#[derive(Clone, Copy, Debug)]
pub struct Rule {
    id: &'static str,
    severity: Severity,
    origin: Origin,
    message: &'static str,
    help: &'static str,
    pub(crate) repair: Option<Repair>,
    /// A schema wrote `message`, so it replaces the wording of the failed keyword.
    pub(crate) from_schema: bool,
    pub(crate) error_in_package: bool,
    stops_checking: bool,
}

impl Rule {
    /// The stable id: `required`, or `FORMAT/NAME` for a format's own rule.
    pub fn id(&self) -> &'static str {
        self.id
    }

    /// The usual severity. Some rules depend on the host or on the kind of package.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// Who demands the rule.
    pub fn origin(&self) -> Origin {
        self.origin
    }

    /// What is wrong when the rule is broken.
    pub fn summary(&self) -> String {
        self.fill("`VALUE`", "`KEY`", "`OTHER`")
    }

    /// What to do about it.
    pub fn help(&self) -> &'static str {
        self.help
    }

    /// Whether one of the `allowed` patterns silences it.
    #[doc(hidden)]
    pub fn is_among(&self, allowed: &[String]) -> bool {
        self.can_be_allowed() && allowed.iter().any(|pattern| self.is_named_by(pattern))
    }

    /// Whether `pattern` is its id, where each `*` stands for any text.
    #[doc(hidden)]
    pub fn is_named_by(&self, pattern: &str) -> bool {
        let Some((start, later)) = pattern.split_once('*') else { return pattern == self.id };
        let (middle, end) = later.rsplit_once('*').unwrap_or(("", later));
        let between = self.id.strip_prefix(start).and_then(|rest| rest.strip_suffix(end));
        let after = |rest: &'static str, piece| Some(rest.split_once(piece)?.1);
        between.and_then(|between| middle.split('*').try_fold(between, after)).is_some()
    }

    /// The schema's own rule, or else `shared`, for a keyword that can be broken in several ways.
    #[doc(hidden)]
    pub fn or_shared(&'static self, shared: &'static Self) -> &'static Self {
        if self.from_schema { self } else { shared }
    }

    /// Whether a finding may be silenced. Not where the rest of the input then goes unchecked.
    pub fn can_be_allowed(&self) -> bool {
        !self.stops_checking
    }

    /// Fills the placeholders in one pass, so that a user's text is never read as one.
    pub(crate) fn fill(&self, value: &str, key: &str, other: &str) -> String {
        let mut pieces = self.message.split('{');
        let mut message = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            message.extend(match piece.split_once('}') {
                Some(("value", rest)) => [value, rest],
                Some(("key", rest)) => [key, rest],
                Some(("other", rest)) => [other, rest],
                _ => ["{", piece],
            });
        }
        message
    }

    pub(crate) const fn builtin(
        id: &'static str,
        severity: Severity,
        origin: Origin,
        message: &'static str,
        help: &'static str,
    ) -> Self {
        Self { from_schema: false, ..Self::new(id, severity, origin, message, help) }
    }

    pub(crate) const fn fatal(self) -> Self {
        Self { stops_checking: true, ..self }
    }

    /// A rule for an extension to report under. `id` is `FORMAT/NAME`, `message` is the
    /// [summary](Self::summary), and `help` says what to do.
    pub const fn new(
        id: &'static str,
        severity: Severity,
        origin: Origin,
        message: &'static str,
        help: &'static str,
    ) -> Self {
        Self {
            id,
            severity,
            origin,
            message,
            help,
            repair: None,
            from_schema: true,
            error_in_package: false,
            stops_checking: false,
        }
    }

    #[doc(hidden)]
    pub const fn repaired_by(self, steps: &'static [Normalize], safe: bool) -> Self {
        Self { repair: Some(Repair { steps, safe }), ..self }
    }

    #[doc(hidden)]
    pub const fn error_in_package(self) -> Self {
        Self { error_in_package: true, ..self }
    }
}

#[test]
fn a_star_in_a_pattern_stands_for_any_text() {
    let rule = Rule::new("demo/no-eval", Severity::Error, Origin::Host, "", "");
    for pattern in ["demo/no-eval", "*", "demo/*", "*-eval", "*/no-*", "d*o*o*l", "demo/no-eval*"] {
        assert!(rule.is_named_by(pattern), "{pattern}");
    }
    for pattern in ["", "demo", "no-*", "*/no", "*eval*no*", "demo/no-e*eval"] {
        assert!(!rule.is_named_by(pattern), "{pattern}");
    }
}
