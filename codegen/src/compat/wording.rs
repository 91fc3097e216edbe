//! The pointer and the words for a cause. One in the old revision is a gain, and one in the new a loss.

use foldhash::HashSet;
use plugspec_runtime::internal::{listing, quoted};
use plugspec_runtime::support::{Node, are_equal};

use super::blame::{Cause, Visit};
use super::revisions::{Revisions, Side};
use crate::model::{Id, Model, Schema, Types};
use crate::proof::{Demand, Sample};

/// `#` and the pointer of `keyword` in a subschema, after the file's name unless that is the root's.
pub(super) fn pointer(model: &Model, id: Id, keyword: &str) -> String {
    let at = model[id].at;
    let file = model.sources.files[at.file].path.file_name().filter(|_| at.file > 0);
    let slash = if keyword.is_empty() { "" } else { "/" };
    format!("{}#{}{slash}{keyword}", file.unwrap_or_default().display(), at.node.pointer())
}

fn shown(value: &Sample) -> String {
    quoted(&value.to_string())
}

/// "`a` is", or "`a` and `b` are".
fn each_is(names: &[String]) -> String {
    format!("{} {}", listing(names, "and"), if names.len() == 1 { "is" } else { "are" })
}

impl<'m> Revisions<'m> {
    pub fn pointer(&self, side: Side, id: Id, keyword: &str) -> String {
        pointer(self.model(side), id, keyword)
    }

    fn counterparts(&self, cause: &Cause) -> impl Iterator<Item = (Id, &'m Schema<'m>)> + Clone {
        let other = self.model(cause.side.other());
        self.alignment.counterparts(cause.side, cause.id).iter().map(move |id| (*id, &other[*id]))
    }

    pub fn word(&mut self, cause: &Cause<'m>) -> (String, String) {
        let pointer = self.inside_not(cause).unwrap_or_else(|| self.pointer_of(cause));
        (pointer, self.description(cause))
    }

    /// Its place in the new revision, if it has one there.
    fn pointer_of(&self, cause: &Cause<'m>) -> String {
        let keyword = cause.demand.keyword(&self.model(cause.side)[cause.id]);
        let rest = match cause.demand {
            Demand::OfKey(key) => {
                format!("properties/{}", key.replace('~', "~0").replace('/', "~1"))
            }
            Demand::Property(_, id)
            | Demand::PatternProperty(_, id)
            | Demand::PrefixItem(_, id)
            | Demand::Part(id)
            | Demand::Refusal(id)
            | Demand::Dependent(_, id) => return self.pointer(cause.side, id, ""),
            _ => keyword.to_owned(),
        };
        let mut in_new = self.counterparts(cause).filter(|_| cause.side == Side::Old);
        match in_new.find(|(_, schema)| schema.get(keyword).is_some()) {
            Some((id, _)) => self.pointer(Side::New, id, &rest),
            None => self.pointer(cause.side, cause.id, &rest),
        }
    }

    /// Under `not`, what refuses more is the keyword that takes more.
    fn inside_not(&mut self, cause: &Cause<'m>) -> Option<String> {
        let Demand::Not(_) = cause.demand else { return None };
        let id = self.counterparts(cause).find_map(|(_, schema)| schema.not)?;
        let subject = self.opposite(cause.side, id, false).tried(id);
        let visit = Visit {
            side: cause.side.other(),
            subject,
            value: cause.value.as_ref()?,
            is_top: false,
        };
        self.changed_cause(visit).map(|inner| self.pointer_of(&inner))
    }

    fn description(&self, cause: &Cause<'m>) -> String {
        let schema = &self.model(cause.side)[cause.id];
        let is_loss = cause.side == Side::New;
        let [allowed, required] = if is_loss { ["no longer", "now"] } else { ["now", "no longer"] };
        let others = schema.additional_properties.or(schema.unevaluated_properties);
        let is_closed = others.is_some_and(|id| self.model(cause.side)[id].never);
        let specific = match cause.demand {
            Demand::Type => {
                self.other_types(cause).map(|types| format!("{types} {allowed} allowed"))
            }
            Demand::Enum => {
                self.other_values(cause).map(|values| format!("{values} {allowed} allowed"))
            }
            Demand::Required(key, beside) => {
                let beside = beside.map(|key| format!(" beside {}", quoted(key)));
                Some(format!(
                    "{} is {required} required{}",
                    quoted(key),
                    beside.unwrap_or_default()
                ))
            }
            Demand::OfKey(_)
            | Demand::AdditionalProperties(_)
            | Demand::UnevaluatedProperties(_)
                if is_closed =>
            {
                cause
                    .key
                    .as_ref()
                    .map(|key| format!("the key {} is {allowed} allowed", quoted(key)))
            }
            Demand::OneBranch(_) if cause.value.is_some() => {
                Some(format!("a value {required} fits several branches of `oneOf`"))
            }
            _ => None,
        };
        specific.unwrap_or_else(|| self.by_keyword(cause, schema))
    }

    /// The types that the other revision takes here and this one does not.
    fn other_types(&self, cause: &Cause) -> Option<String> {
        let mut stated = self.counterparts(cause).filter_map(|(_, schema)| schema.types).peekable();
        stated.peek()?;
        let own = self.model(cause.side)[cause.id].types?;
        let names = stated.collect::<Types>().each().filter(|(_, one)| !own.includes(*one));
        let names = names.map(|(name, one)| match one.overlaps(own) {
            true => "a number with a fraction".to_owned(),
            false => format!("the type {name}"),
        });
        Some(Vec::from_iter(names)).filter(|names| !names.is_empty()).map(|names| each_is(&names))
    }

    fn other_values(&self, cause: &Cause) -> Option<String> {
        let own = self.model(cause.side)[cause.id].constants.as_ref()?;
        let others = self.counterparts(cause).find_map(|(_, schema)| schema.constants.as_ref())?;
        let own = HashSet::from_iter(own.iter().map(|constant| Sample::of(constant.value)));
        let lacked = others
            .iter()
            .map(|constant| Sample::of(constant.value))
            .filter(|one| !own.contains(one));
        let names = Vec::from_iter(lacked.map(|value| shown(&value)));
        (!names.is_empty()).then(|| each_is(&names))
    }

    fn by_keyword(&self, cause: &Cause<'m>, schema: &Schema<'m>) -> String {
        let is_loss = cause.side == Side::New;
        let keyword = cause.demand.keyword(schema);
        let name = match cause.demand {
            Demand::Never => "this subschema".to_owned(),
            Demand::Property(key, _) | Demand::OfKey(key) => quoted(key),
            _ => quoted(keyword),
        };
        let other = self.counterparts(cause).find_map(|(_, other)| other.get(keyword));
        let is_limit = |node: &Node| node.size() == 1 && cause.demand.subschemas(schema).is_empty();
        match (schema.get(keyword), other, &cause.value) {
            (Some(own), Some(other), _)
                if is_limit(&own) && is_limit(&other) && !are_equal(own, other) =>
            {
                let [before, now] = if is_loss { [other, own] } else { [own, other] }
                    .map(|node| node.as_str().map_or_else(|| Sample::of(node).to_string(), quoted));
                format!("{name} was {before}, and is {now}")
            }
            (Some(_), None, _) if name == quoted(keyword) => {
                format!("{name} is {}", if is_loss { "new" } else { "gone" })
            }
            (_, _, Some(value)) => {
                format!("{name} now {} {}", if is_loss { "refuses" } else { "takes" }, shown(value))
            }
            (_, _, None) => format!("{name} changed"),
        }
    }
}
