//! The standard keywords: which dialects have each, and what its value must be.

use crate::options::Dialect;

/// What a keyword's value must be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Argument {
    Any,
    Text,
    Flag,
    Number,
    Positive,
    Count,
    /// A flag in draft-04, and a number since.
    ExclusiveBound,
    List,
    Object,
    Types,
    Keys,
    KeysByKey,
    Schema,
    Schemas,
    SchemasByKey,
    /// A schema, or before draft 2020-12 a list of them.
    Items,
    /// For each key, a schema or a list of keys.
    Dependencies,
}

/// The vocabularies that a meta-schema can leave out.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Group {
    Always,
    /// Always there too, and without effect on any verdict.
    Annotation,
    Applicator,
    Validation,
}

#[derive(Clone, Copy)]
pub(super) struct Standard {
    pub argument: Argument,
    pub group: Group,
    /// The first and the last draft that have it, as [`number`] counts them.
    drafts: (u8, u8),
}

macro_rules! standard_keywords {
    ($($group:ident $argument:ident $first:literal..=$last:literal: $($name:literal)*;)*) => {
        pub(crate) const NAMES: &[&str] = &[$($($name),*),*];

        pub(super) fn standard(keyword: &str) -> Option<Standard> {
            match keyword {
                $($($name)|* => Some(Standard {
                    argument: Argument::$argument,
                    group: Group::$group,
                    drafts: ($first, $last),
                }),)*
                _ => None,
            }
        }
    };
}

standard_keywords! {
    Always Text 4..=20: "$schema" "$ref";
    Annotation Text 4..=20: "title" "description";
    Always Text 4..=20: "format";
    Always Text 4..=4: "id";
    Always Text 6..=20: "$id";
    Annotation Text 7..=20: "$comment" "contentEncoding" "contentMediaType";
    Always Text 19..=19: "$recursiveRef";
    Always Text 19..=20: "$anchor";
    Always Text 20..=20: "$dynamicRef" "$dynamicAnchor";
    Annotation Flag 7..=20: "readOnly" "writeOnly";
    Always Flag 19..=19: "$recursiveAnchor";
    Annotation Flag 19..=20: "deprecated";
    Always Any 4..=20: "default";
    Annotation List 6..=20: "examples";
    Always Object 19..=20: "$vocabulary";
    Always Schema 19..=20: "contentSchema";
    Always SchemasByKey 4..=20: "definitions";
    Always SchemasByKey 19..=20: "$defs";
    Applicator Schemas 4..=20: "allOf" "anyOf" "oneOf";
    Applicator Schemas 20..=20: "prefixItems";
    Applicator Schema 4..=19: "additionalItems";
    Applicator Schema 4..=20: "not" "additionalProperties";
    Applicator Schema 6..=20: "contains" "propertyNames";
    Applicator Schema 7..=20: "if" "then" "else";
    Applicator Schema 19..=20: "unevaluatedItems" "unevaluatedProperties";
    Applicator SchemasByKey 4..=20: "properties" "patternProperties";
    Applicator SchemasByKey 19..=20: "dependentSchemas";
    Applicator Items 4..=20: "items";
    // Draft 2019-09 split it in two, but lets validators keep honouring it.
    Applicator Dependencies 4..=20: "dependencies";
    Validation Types 4..=20: "type";
    Validation List 4..=20: "enum";
    Validation Any 6..=20: "const";
    Validation Text 4..=20: "pattern";
    Validation Flag 4..=20: "uniqueItems";
    Validation Number 4..=20: "minimum" "maximum";
    Validation Positive 4..=20: "multipleOf";
    Validation ExclusiveBound 4..=20: "exclusiveMinimum" "exclusiveMaximum";
    Validation Count 4..=20:
        "minLength" "maxLength" "minItems" "maxItems" "minProperties" "maxProperties";
    Validation Count 19..=20: "minContains" "maxContains";
    Validation Keys 4..=20: "required";
    Validation KeysByKey 19..=20: "dependentRequired";
}

/// The keywords whose value is a subschema or a list of them, and those that have one under each key.
pub(crate) fn holders_of_subschemas() -> [Vec<&'static str>; 2] {
    let taking = |arguments: &[Argument]| {
        let takes =
            |name: &&str| standard(name).is_some_and(|one| arguments.contains(&one.argument));
        NAMES.iter().copied().filter(takes).collect()
    };
    [
        taking(&[Argument::Schema, Argument::Schemas, Argument::Items]),
        taking(&[Argument::SchemasByKey, Argument::Dependencies]),
    ]
}

fn number(dialect: Dialect) -> u8 {
    match dialect {
        Dialect::Draft4 => 4,
        Dialect::Draft6 => 6,
        Dialect::Draft7 => 7,
        Dialect::Draft2019_09 => 19,
        Dialect::Draft2020_12 => 20,
    }
}

/// The keywords that count in one schema resource.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Vocabulary {
    pub dialect: Dialect,
    pub applies: bool,
    pub validates: bool,
    pub asserts_formats: bool,
}

impl Vocabulary {
    pub fn of(dialect: Dialect) -> Self {
        Self { dialect, applies: true, validates: true, asserts_formats: false }
    }

    /// The vocabulary of a standard meta-schema.
    pub(super) fn named(url: &str) -> Option<Self> {
        let (_, place) = url.trim_end_matches('#').split_once("://")?;
        let dialect = match place.strip_prefix("json-schema.org/")? {
            "draft/2020-12/schema" => Dialect::Draft2020_12,
            "draft/2019-09/schema" => Dialect::Draft2019_09,
            "draft-07/schema" => Dialect::Draft7,
            "draft-06/schema" => Dialect::Draft6,
            "draft-04/schema" => Dialect::Draft4,
            _ => return None,
        };
        Some(Self::of(dialect))
    }

    pub fn has(self, keyword: &str) -> bool {
        standard(keyword).is_some_and(|keyword| self.includes(keyword))
    }

    pub(super) fn includes(self, keyword: Standard) -> bool {
        let is_in_use = match keyword.group {
            Group::Always | Group::Annotation => true,
            Group::Applicator => self.applies,
            Group::Validation => self.validates,
        };
        is_in_use && (keyword.drafts.0..=keyword.drafts.1).contains(&number(self.dialect))
    }

    /// Whether it is draft-07 or older, where all that stands beside `$ref` is ignored.
    pub fn is_legacy(self) -> bool {
        number(self.dialect) <= 7
    }

    pub fn id_keyword(self) -> &'static str {
        if self.dialect == Dialect::Draft4 { "id" } else { "$id" }
    }

    pub fn name(self) -> String {
        match number(self.dialect) {
            19 => "draft 2019-09".to_owned(),
            20 => "draft 2020-12".to_owned(),
            old => format!("draft-0{old}"),
        }
    }

    /// The URL of its standard meta-schema.
    pub fn url(self) -> String {
        match self.is_legacy() {
            true => format!("http://json-schema.org/{}/schema#", self.name()),
            false => format!("https://json-schema.org/{}/schema", self.name().replace(' ', "/")),
        }
    }
}
