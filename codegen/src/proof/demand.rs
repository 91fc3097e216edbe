//! The single things that a subschema asks for, each of which can be the cause of a refusal.

use super::formula::Measure;
use crate::model::extensions::refusing_keywords;
use crate::model::{Bound, Count, Id, Schema};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Demand<'m> {
    Never,
    Type,
    Enum,
    /// With its position among the bounds.
    Bound(Bound, usize),
    AtLeast(Measure, usize),
    AtMost(Measure, usize),
    Pattern(&'m str),
    Format,
    UniqueItems,
    /// The key, and the one beside which it is required.
    Required(&'m str, Option<&'m str>),
    Property(&'m str, Id),
    PatternProperty(&'m str, Id),
    AdditionalProperties(Id),
    UnevaluatedProperties(Id),
    PropertyNames(Id),
    /// That the last three apply to this key. No subschema lists it, but it can be waived.
    OfKey(&'m str),
    PrefixItem(usize, Id),
    Items(Id),
    UnevaluatedItems(Id),
    MinContains(Id, usize),
    MaxContains(Id, usize),
    Reference(Id),
    Part(Id),
    Refusal(Id),
    /// With its position among the unions.
    SomeBranch(usize),
    OneBranch(usize),
    Not(Id),
    /// The condition, whether it must hold, and what applies then.
    Outcome(Id, bool, Id),
    Dependent(&'m str, Id),
    /// An `x-` keyword that can refuse a value.
    Extension(&'static str),
    /// `x-format.reader.plainIntegers`.
    PlainInteger,
}

impl<'m> Demand<'m> {
    pub fn all_of(schema: &Schema<'m>) -> Vec<Self> {
        let mut all = Vec::new();
        all.extend(schema.never.then_some(Self::Never));
        all.extend(schema.types.map(|_| Self::Type));
        all.extend(schema.constants.as_ref().map(|_| Self::Enum));
        all.extend(
            schema.bounds.iter().enumerate().map(|(at, (bound, _))| Self::Bound(*bound, at)),
        );
        for (measure, Count { min, max }) in [
            (Measure::Characters, schema.length),
            (Measure::Items, schema.item_count),
            (Measure::Keys, schema.property_count),
        ] {
            all.extend((min > 0).then_some(Self::AtLeast(measure, min as usize)));
            all.extend(max.map(|max| Self::AtMost(measure, max as usize)));
        }
        all.extend(schema.pattern.map(Self::Pattern));
        all.extend(schema.format.map(|_| Self::Format));
        all.extend(schema.unique_items.then_some(Self::UniqueItems));
        Self::add_of_children(schema, &mut all);
        Self::add_in_place(schema, &mut all);
        if schema.x.speaks() {
            let stated = refusing_keywords().filter(|keyword| schema.get(keyword).is_some());
            all.extend(stated.map(Self::Extension));
        }
        all.extend(schema.is_integer().then_some(Self::PlainInteger));
        all
    }

    fn add_of_children(schema: &Schema<'m>, all: &mut Vec<Self>) {
        all.extend(schema.required.iter().map(|key| Self::Required(key, None)));
        for (beside, keys) in &schema.dependent_required {
            all.extend(keys.iter().map(|key| Self::Required(key, Some(beside))));
        }
        all.extend(schema.properties.iter().map(|(key, id)| Self::Property(key, *id)));
        all.extend(
            schema.pattern_properties.iter().map(|(key, id)| Self::PatternProperty(key, *id)),
        );
        all.extend(schema.additional_properties.map(Self::AdditionalProperties));
        all.extend(schema.property_names.map(Self::PropertyNames));
        all.extend(
            schema.prefix_items.iter().enumerate().map(|(at, id)| Self::PrefixItem(at, *id)),
        );
        all.extend(schema.items.map(Self::Items));
        if let Some((id, Count { min, max })) = schema.contains {
            all.push(Self::MinContains(id, min as usize));
            all.extend(max.map(|max| Self::MaxContains(id, max as usize)));
        }
    }

    fn add_in_place(schema: &Schema<'m>, all: &mut Vec<Self>) {
        all.extend(schema.references.iter().copied().map(Self::Reference));
        all.extend(schema.all_of.iter().copied().map(Self::Part));
        all.extend(schema.refusals.iter().copied().map(Self::Refusal));
        for (position, union) in schema.unions.iter().enumerate() {
            all.push(Self::SomeBranch(position));
            all.extend(union.exclusive.then_some(Self::OneBranch(position)));
        }
        all.extend(schema.not.map(Self::Not));
        if let Some(conditional) = schema.conditional {
            for (holds, outcome) in [(true, conditional.then), (false, conditional.otherwise)] {
                all.extend(outcome.map(|id| Self::Outcome(conditional.test, holds, id)));
            }
        }
        all.extend(schema.dependent_schemas.iter().map(|(key, id)| Self::Dependent(key, *id)));
        all.extend(schema.unevaluated_properties.map(Self::UnevaluatedProperties));
        all.extend(schema.unevaluated_items.map(Self::UnevaluatedItems));
    }

    /// The subschema that it passes the value, or a part of it, on to.
    pub fn inner(self) -> Option<Id> {
        match self {
            Self::Property(_, id)
            | Self::PatternProperty(_, id)
            | Self::AdditionalProperties(id)
            | Self::UnevaluatedProperties(id)
            | Self::PropertyNames(id)
            | Self::PrefixItem(_, id)
            | Self::Items(id)
            | Self::UnevaluatedItems(id)
            | Self::Reference(id)
            | Self::Part(id)
            | Self::Refusal(id)
            | Self::Outcome(_, _, id)
            | Self::Dependent(_, id) => Some(id),
            _ => None,
        }
    }

    /// Every subschema that it looks at.
    pub fn subschemas(self, schema: &Schema) -> Vec<Id> {
        match self {
            Self::MinContains(id, _) | Self::MaxContains(id, _) | Self::Not(id) => vec![id],
            Self::SomeBranch(union) | Self::OneBranch(union) => {
                schema.unions[union].branches.clone()
            }
            Self::Outcome(test, _, id) => vec![test, id],
            _ => Vec::from_iter(self.inner()),
        }
    }

    /// Whether its [`Self::inner`] applies to the same value.
    pub fn is_in_place(self) -> bool {
        matches!(
            self,
            Self::Reference(_)
                | Self::Part(_)
                | Self::Refusal(_)
                | Self::Outcome(..)
                | Self::Dependent(..)
        )
    }

    /// Whether it could have the same formula as `other`, in another revision.
    pub fn is_like(self, other: Self) -> bool {
        match (self, other) {
            (Self::Property(own, _), Self::Property(key, _))
            | (Self::Required(own, _), Self::Required(key, _)) => own == key,
            (Self::Reference(_) | Self::Part(_), Self::Reference(_) | Self::Part(_)) => true,
            _ => std::mem::discriminant(&self) == std::mem::discriminant(&other),
        }
    }

    /// The keyword that states it in `schema`, whatever the draft.
    pub fn keyword(self, schema: &Schema) -> &'static str {
        let stated = |names: &[&'static str]| {
            names.iter().copied().find(|name| schema.get(name).is_some()).unwrap_or(names[0])
        };
        let counted = |measure, [of_text, of_items, of_keys]: [&'static str; 3]| match measure {
            Measure::Items => of_items,
            Measure::Keys => of_keys,
            _ => of_text,
        };
        match self {
            Self::Never => "",
            Self::Type | Self::PlainInteger => "type",
            Self::Enum => stated(&["const", "enum", "oneOf", "anyOf"]),
            Self::Bound(bound, _) => bound.keyword(),
            Self::AtLeast(measure, _) => {
                counted(measure, ["minLength", "minItems", "minProperties"])
            }
            Self::AtMost(measure, _) => {
                counted(measure, ["maxLength", "maxItems", "maxProperties"])
            }
            Self::Pattern(_) => "pattern",
            Self::Format => "format",
            Self::UniqueItems => "uniqueItems",
            Self::Required(_, None) => "required",
            Self::Required(..) => stated(&["dependentRequired", "dependencies"]),
            Self::Property(..) | Self::OfKey(_) => "properties",
            Self::PatternProperty(..) => "patternProperties",
            Self::AdditionalProperties(_) => "additionalProperties",
            Self::UnevaluatedProperties(_) => "unevaluatedProperties",
            Self::PropertyNames(_) => "propertyNames",
            Self::PrefixItem(..) => stated(&["prefixItems", "items"]),
            Self::Items(_) => stated(&["additionalItems", "items"]),
            Self::UnevaluatedItems(_) => "unevaluatedItems",
            Self::MinContains(_, count) if count > 1 => "minContains",
            Self::MinContains(..) => "contains",
            Self::MaxContains(..) => "maxContains",
            Self::Reference(_) => stated(&["$ref", "$dynamicRef", "$recursiveRef"]),
            Self::Part(_) => "allOf",
            Self::Refusal(_) => "x-refuse",
            Self::SomeBranch(union) | Self::OneBranch(union) => schema.unions[union].keyword(),
            Self::Not(_) => "not",
            Self::Outcome(_, holds, _) => {
                if holds {
                    "then"
                } else {
                    "else"
                }
            }
            Self::Dependent(..) => stated(&["dependentSchemas", "dependencies"]),
            Self::Extension(keyword) => keyword,
        }
    }

    /// Whether only plugspec enforces it, and so no condition or union looks at it.
    pub(super) fn is_extension(self) -> bool {
        matches!(self, Self::Refusal(_) | Self::Extension(_) | Self::PlainInteger)
    }
}
