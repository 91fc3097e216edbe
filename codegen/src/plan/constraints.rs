//! The standard keywords that judge one value by itself: the test of each, and its complaint.

use plugspec_runtime::Rule;
use plugspec_runtime::support::{Node, Number, StringFormat, builtin};

use super::wording::{pattern, spelling};

use super::{Act, Measure, Plan, Test};
use crate::model::{Bound, Constant, Count, Id, SchemaKey, Types};
use crate::texts::Texts;

#[derive(Clone, Copy)]
pub(super) enum Constraint<'m> {
    Among(&'m [Constant<'m>]),
    Within(Bound, Number<'m>),
    AtLeast(Measure, usize),
    AtMost(Measure, usize),
    /// With the subschema that has it.
    Pattern(&'m str, Id),
    Format(StringFormat),
    Contains(Id, Count),
    Not(Id),
}

impl Constraint<'_> {
    /// The keyword under which `errorMessage` may word it.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Among(_) => "enum",
            Self::Within(bound, _) => bound.keyword(),
            Self::AtLeast(measure, _) => {
                ["minLength", "minItems", "minProperties", "minProperties"][measure as usize]
            }
            Self::AtMost(measure, _) => {
                ["maxLength", "maxItems", "maxProperties", "maxProperties"][measure as usize]
            }
            Self::Pattern(..) => "pattern",
            Self::Format(_) => "format",
            Self::Contains(..) => "contains",
            Self::Not(_) => "not",
        }
    }

    /// The type that it concerns; other values pass.
    pub fn concerns(self) -> Types {
        match self {
            Self::Among(_) | Self::Not(_) => Types::ALL,
            Self::Within(..) => Types::NUMBER,
            Self::Pattern(..) | Self::Format(_) => Types::STRING,
            Self::Contains(..) => Types::ARRAY,
            Self::AtLeast(measure, _) | Self::AtMost(measure, _) => match measure {
                Measure::Characters => Types::STRING,
                Measure::Items => Types::ARRAY,
                Measure::Keys | Measure::OwnKeys => Types::OBJECT,
            },
        }
    }
}

impl Plan {
    /// Those of a subschema that concern a value of `types`.
    pub(super) fn constraints(&self, id: Id, types: Types) -> Vec<Constraint<'_>> {
        let schema = &self.model()[id];
        let counted = |measure, Count { min, max }| {
            let spared = measure == Measure::Keys && self.schema_key == SchemaKey::Spared;
            let limited = if spared { Measure::OwnKeys } else { measure };
            let at_least = (min > 0).then_some(Constraint::AtLeast(measure, min as usize));
            at_least.into_iter().chain(max.map(|max| Constraint::AtMost(limited, max as usize)))
        };
        let mut all = Vec::from_iter(schema.constants.as_deref().map(Constraint::Among));
        all.extend(schema.bounds.iter().map(|(bound, limit)| Constraint::Within(*bound, *limit)));
        all.extend(counted(Measure::Characters, schema.length));
        all.extend(schema.pattern.map(|pattern| Constraint::Pattern(pattern, id)));
        all.extend(schema.format.map(Constraint::Format));
        all.extend(counted(Measure::Items, schema.item_count));
        all.extend(counted(Measure::Keys, schema.property_count));
        all.extend(schema.contains.map(|(wanted, count)| Constraint::Contains(wanted, count)));
        all.extend(schema.not.map(Constraint::Not));
        all.retain(|constraint| constraint.concerns().overlaps(types));
        all
    }

    /// Whether a value of `types`, which the constraint concerns, satisfies it.
    pub(super) fn satisfies(&self, constraint: Constraint, types: Types) -> Test {
        match constraint {
            Constraint::Among(constants) => among(constants),
            Constraint::Within(bound, limit) => Test::Within(bound, limit.into()),
            Constraint::AtLeast(measure, min) => Test::MoreThan(measure, min - 1),
            Constraint::AtMost(measure, max) => !Test::MoreThan(measure, max),
            Constraint::Pattern(source, near) => self.matches(source, near),
            Constraint::Contains(wanted, count) => {
                Test::Contains(self.child_test(wanted).into(), count)
            }
            Constraint::Format(format) => Test::HasFormat(format),
            Constraint::Not(banned) => !self.predicate(banned, types),
        }
    }

    /// What is said of a value that fails it, under the schema's `own` rule if there is one.
    pub(super) fn complaint(&self, constraint: Constraint, own: Option<&'static Rule>) -> Act {
        let must = |shared, words: String| Act::Must(own.unwrap_or(shared), words.into());
        let length = |measure, side, limit| {
            let words = format!("have {side} {}", amount(limit, measure));
            Act::WrongLength(own.unwrap_or(&builtin::LENGTH), measure, words.into())
        };
        match constraint {
            Constraint::Among(constants) => not_among(own.unwrap_or(&builtin::ENUM), constants),
            Constraint::Within(bound, limit) => {
                must(&builtin::RANGE, format!("be {} {limit}", bound.words()))
            }
            Constraint::AtLeast(measure, min) => length(measure, "at least", min),
            Constraint::AtMost(measure, max) => length(measure, "at most", max),
            Constraint::Pattern(source, _) => {
                must(&builtin::PATTERN, format!("match the pattern {}", pattern(source)))
            }
            Constraint::Contains(wanted, count) => {
                must(&builtin::SHAPE, self.containing(wanted, count))
            }
            Constraint::Format(format) => {
                Act::Must(own.unwrap_or(&builtin::STRING_FORMAT), format.requirement().into())
            }
            Constraint::Not(banned) => must(&builtin::FORBIDDEN, self.avoiding(banned)),
        }
    }

    fn containing(&self, wanted: Id, Count { min, max }: Count) -> String {
        let amount = match (min, max) {
            (1, None) => "an item".to_owned(),
            (_, None) => format!("{min} items"),
            (1, Some(1)) => "exactly one item".to_owned(),
            (_, Some(max)) if min == max => format!("exactly {min} items"),
            (_, Some(max)) => format!("{min} to {max} items"),
        };
        match (self.values(wanted), self.having(wanted, "and"), self.name(wanted)) {
            (Some(values), ..) => format!("have {amount} equal to {values}"),
            (_, Some(members), _) => format!("have {amount} with {members}"),
            (.., "") => format!("have {amount} as the schema's `contains` describes"),
            (.., name) => {
                format!("have {amount} of the kind {}", plugspec_runtime::internal::quoted(name))
            }
        }
    }
}

fn amount(count: usize, measure: Measure) -> String {
    let noun = match measure {
        Measure::Characters => "character",
        Measure::Items => "item",
        Measure::Keys | Measure::OwnKeys => "key",
    };
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn among(constants: &[Constant]) -> Test {
    let values = || constants.iter().map(|constant| constant.value);
    let has_names = values().any(Node::is_string);
    let names =
        has_names.then(|| Test::Among(Box::new(values().filter_map(Node::as_str).collect())));
    let others =
        values().filter(|value| !value.is_string()).map(|value| Test::Equals(value.into()));
    Test::any(names.into_iter().chain(others))
}

fn not_among(rule: &'static Rule, constants: &[Constant]) -> Act {
    // Another spelling is accepted, but never suggested.
    let advised = constants.iter().filter(|constant| constant.x.alias_of.is_none());
    let names: Vec<_> = advised.filter_map(|constant| constant.value.as_str()).collect();
    let others = constants.iter().filter(|constant| !constant.value.is_string());
    let others: Vec<_> = others.map(|constant| spelling(constant.value)).collect();
    let others = Vec::from_iter(others.iter().map(String::as_str));
    Act::NotAmong { rule, names: Texts::of(&names), others: Texts::of(&others) }
}
