//! Simple subschemas in words, for the messages that name a condition.

use plugspec_runtime::internal::{Node, listing, printable, quoted};

use super::Plan;
use crate::model::{Id, Schema};

/// What says nothing of a value, beside the keywords that a fact accounts for.
const SILENT: [&str; 6] = ["$ref", "$comment", "title", "description", "type", "default"];
/// More values than this are not worth spelling out in a condition.
const MAX_VALUES: usize = 6;

/// One thing that a subschema asks of an object.
pub(super) struct Fact {
    pub key: String,
    /// What the value is, as in "is `a` or `b`". `None` if the key only has to be there.
    pub value: Option<String>,
}

pub(super) fn spelling(value: Node) -> String {
    value.as_str().map_or_else(|| value.exact_json(), str::to_owned)
}

/// A pattern in full, since half of one is of no use.
pub(super) fn pattern(source: &str) -> String {
    if source.len() > 300 { quoted(source) } else { format!("`{}`", printable(source)) }
}

fn says_only(schema: &Schema, keywords: &[&str]) -> bool {
    schema.has_only(&[&SILENT[..], keywords].concat())
}

impl Plan {
    /// The constants of a subschema, as "`a` or `b`".
    pub(super) fn values(&self, id: Id) -> Option<String> {
        let constants = self
            .model()
            .conjuncts(id)
            .into_iter()
            .find_map(|id| self.model()[id].constants.as_ref())?;
        Some(listing(constants.iter().map(|constant| quoted(&spelling(constant.value))), "or"))
    }

    /// What a subschema says that a value is, if a few words say all of it.
    fn value_phrase(&self, id: Id) -> Option<String> {
        let schema = &self.model()[id];
        match (&schema.constants, schema.pattern, schema.not, &schema.references[..]) {
            (Some(all), None, None, []) if all.len() <= MAX_VALUES => self.values(id),
            (None, Some(source), None, []) if says_only(schema, &["pattern"]) => {
                Some(format!("a match of {}", pattern(source)))
            }
            (None, None, Some(banned), []) if says_only(schema, &["not"]) => {
                Some(format!("other than {}", self.value_phrase(banned)?))
            }
            (None, None, None, [target]) if says_only(schema, &[]) => self.value_phrase(*target),
            (None, None, None, []) if says_only(schema, &[]) => {
                Some(listing(schema.types?.nouns("an object"), "or"))
            }
            _ => None,
        }
    }

    /// All that a subschema asks of an object, if it is only keys and simple values.
    pub(super) fn facts(&self, id: Id) -> Option<Vec<Fact>> {
        self.facts_under(id, "", 0).filter(|facts| !facts.is_empty())
    }

    fn facts_under(&self, id: Id, prefix: &str, depth: usize) -> Option<Vec<Fact>> {
        let mut facts = Vec::new();
        for schema in self.model().conjuncts(id).into_iter().map(|id| &self.model()[id]) {
            if depth > 2 || !says_only(schema, &["properties", "required", "allOf"]) {
                return None;
            }
            for (key, property) in
                schema.properties.iter().filter(|(_, id)| !self.model()[*id].is_trivial())
            {
                let key = format!("{prefix}{key}");
                match self.value_phrase(*property) {
                    Some(value) => facts.push(Fact { key, value: Some(value) }),
                    None => {
                        facts.extend(self.facts_under(*property, &format!("{key}."), depth + 1)?)
                    }
                }
            }
            let is_bare =
                |key: &&&str| schema.property(key).is_none_or(|id| self.model()[id].is_trivial());
            facts.extend(
                schema
                    .required
                    .iter()
                    .filter(is_bare)
                    .map(|key| Fact { key: format!("{prefix}{key}"), value: None }),
            );
        }
        (facts.len() <= 4).then_some(facts)
    }

    /// Why a subschema holds, or why it does not, as in "`type` is `git`".
    /// The keys in `present` are known to be there.
    pub(super) fn condition(&self, id: Id, holds: bool, present: &[&str]) -> Option<String> {
        let schema = &self.model()[id];
        if let Some(inverse) = schema.not.filter(|_| says_only(schema, &["not"])) {
            return self.condition(inverse, !holds, present);
        }
        if let [union] = &schema.unions[..]
            && says_only(schema, &["anyOf"])
        {
            let each: Option<Vec<_>> = union
                .branches
                .iter()
                .map(|branch| self.condition(*branch, holds, present))
                .collect();
            return Some(listing(
                each.filter(|each| each.len() <= 4)?,
                if holds { "or" } else { "and" },
            ));
        }
        let clause = |Fact { key, value }: Fact| {
            // `properties` alone also holds where the key is not there.
            let outer = key.split('.').next().unwrap_or_default();
            let may_be_absent = !self.model().requires(id, outer) && !present.contains(&outer);
            match (value, holds) {
                (Some(value), true) if may_be_absent => {
                    format!("{} is absent or {value}", quoted(&key))
                }
                (Some(value), true) => format!("{} is {value}", quoted(&key)),
                (Some(value), false) => format!("{} is not {value}", quoted(&key)),
                (None, true) => format!("{} is present", quoted(&key)),
                (None, false) => format!("{} is absent", quoted(&key)),
            }
        };
        Some(listing(self.facts(id)?.into_iter().map(clause), if holds { "and" } else { "or" }))
    }

    /// The facts of a subschema as what an object has, as in "`a` set to `true` and `b`".
    pub(super) fn having(&self, id: Id, conjunction: &str) -> Option<String> {
        let phrase = |Fact { key, value }: Fact| match value {
            Some(value) => format!("{} set to {value}", quoted(&key)),
            None => quoted(&key),
        };
        Some(listing(self.facts(id)?.into_iter().map(phrase), conjunction))
    }

    /// What follows "must" for a value that satisfies `banned` and may not.
    pub(super) fn avoiding(&self, banned: Id) -> String {
        let schema = &self.model()[banned];
        if let Some(values) = self.values(banned) {
            return format!("not be {values}");
        }
        if let Some(source) = schema.pattern {
            return format!("not match the pattern {}", pattern(source));
        }
        let branches = schema.unions.iter().flat_map(|union| &union.branches);
        let each: Option<Vec<_>> =
            branches.map(|branch| self.having(*branch, "together with")).collect();
        let any = each.filter(|each| !each.is_empty()).map(|each| each.join(", nor "));
        match (self.having(banned, "together with").or(any), self.value_phrase(banned)) {
            (Some(members), _) => format!("not have {members}"),
            (None, Some(value)) => format!("not be {value}"),
            (None, None) if schema.is_trivial() => "not be there".to_owned(),
            (None, None) => match self.name(banned) {
                "" => {
                    format!("not match the schema at `#{}`", printable(&schema.at.node.pointer()))
                }
                name => format!("not match {}", quoted(name)),
            },
        }
    }

    /// The title of a subschema, or the name of the definition that it is. Empty if it has neither.
    pub(super) fn name(&self, id: Id) -> &str {
        let own = [id]
            .into_iter()
            .chain(self.model()[id].references.iter().copied())
            .map(|id| &self.model()[id]);
        own.into_iter()
            .find_map(|schema| schema.title().or_else(|| schema.at.definition_name()))
            .unwrap_or_default()
    }

    /// The schema's own words for a value that fails `keyword`, or any keyword.
    pub(super) fn own_message(&self, id: Id, keyword: Option<&str>) -> Option<Box<str>> {
        let schema = &self.model()[id];
        let text = match keyword {
            Some("pattern") if schema.get("patternErrorMessage").is_some() => {
                schema.text("patternErrorMessage")
            }
            Some(keyword) => schema.get("errorMessage")?.get(keyword)?.as_str(),
            None => schema
                .text("errorMessage")
                .or_else(|| schema.get("errorMessage")?.get("_")?.as_str()),
        };
        text.map(one_line)
    }
}

/// A schema's words, made safe for a terminal.
pub(super) fn one_line(text: &str) -> Box<str> {
    printable(&text.split_whitespace().collect::<Vec<_>>().join(" ")).into()
}
