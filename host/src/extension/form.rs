//! A settings form as data. `plugspec preview` draws it, and works out what its entries amount to.
//!
//! ```
//! use plugspec_host::extension::form::{Condition, Control, Field, Form, Group};
//!
//! let proxy = Field::new("proxy", "Use a proxy", Control::Checkbox);
//! let mut address = Field::new("address", "Address", Control::Text);
//! address.is_required = true;
//! address.shown_if = Some(Condition::Equals { key: "proxy".into(), value: true.into() });
//! let form = Form::new("settings", "Settings", vec![Group::new(None, vec![proxy, address])]);
//! ```

use serde_json::{Map, Value, json};

/// A form, whose values make up one JSON object: the configuration.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Form {
    /// Tells it from the plugin's other forms, also after an edit of the manifest.
    pub id: String,
    /// Its heading.
    pub title: String,
    /// In the order in which they are shown.
    pub groups: Vec<Group>,
    /// A sentence that says where the configuration goes.
    pub destination: String,
    /// Sentences on what else an author should know of the host's form.
    pub remarks: Vec<String>,
    /// The members of the configuration that have no field.
    pub other_values: Map<String, Value>,
    /// A JSON Schema that the configuration should satisfy.
    pub schema: Option<Value>,
    /// Whether the host puts a mark beside a required field.
    pub marks_required: bool,
    /// Whether the host saves a configuration that lacks a required value, or breaks the schema.
    pub saves_with_problems: bool,
}

impl Form {
    /// A form that marks its required fields, and cannot be saved without them.
    pub fn new(id: impl Into<String>, title: impl Into<String>, groups: Vec<Group>) -> Self {
        Self {
            id: id.into(),
            title: title.into(),
            groups,
            destination: "The plugin gets this configuration.".to_owned(),
            remarks: Vec::new(),
            other_values: Map::new(),
            schema: None,
            marks_required: true,
            saves_with_problems: false,
        }
    }

    /// The fields of all groups, in order.
    pub fn fields(&self) -> impl Iterator<Item = &Field> {
        self.groups.iter().flat_map(|group| &group.fields)
    }
}

/// Fields that are shown together. It is hidden while all of them are.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Group {
    /// Its heading.
    pub title: Option<String>,
    /// In the order in which they are shown.
    pub fields: Vec<Field>,
}

impl Group {
    /// A group of `fields`.
    pub fn new(title: Option<String>, fields: Vec<Field>) -> Self {
        Self { title, fields }
    }
}

/// One row of a form. It keeps its value while it is hidden or disabled.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Field {
    /// The name of its value in the configuration.
    pub key: String,
    /// Its label.
    pub title: String,
    /// How its value is entered.
    pub control: Control,
    /// Plain text below the label.
    pub summary: Option<String>,
    /// The body of a [`Control::Note`]. Any other field shows it on request.
    pub details: Option<Markup>,
    /// Its value until the user enters one. Without a value, the configuration lacks the key.
    pub default: Option<Value>,
    /// Whether it needs a value that is not blank, while it is shown.
    pub is_required: bool,
    /// It is hidden unless this holds.
    pub shown_if: Option<Condition>,
    /// It cannot be changed unless this holds.
    pub enabled_if: Option<Condition>,
}

impl Field {
    /// An optional field without a default, which is always shown.
    pub fn new(key: impl Into<String>, title: impl Into<String>, control: Control) -> Self {
        Self {
            key: key.into(),
            title: title.into(),
            control,
            summary: None,
            details: None,
            default: None,
            is_required: false,
            shown_if: None,
            enabled_if: None,
        }
    }
}

/// How a value is entered, and what is stored.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Control {
    /// A string of one line.
    Text,
    /// A string of one line, which is masked.
    Password,
    /// A string of several lines.
    Lines,
    /// A string from which each edit drops all but decimal digits.
    Digits,
    /// A number. A blank entry is no value.
    Number(Bounds),
    /// A number that is rounded down. A blank entry is 0.
    FlooredNumber(Bounds),
    /// A number in a range.
    Slider {
        /// The value at one end.
        min: f64,
        /// The value at the other.
        max: f64,
        /// How many equal steps lie between them.
        steps: u32,
    },
    /// One of two values. It is on only while its value is `on`.
    Switch {
        /// What turning it on stores.
        on: Value,
        /// What turning it off stores.
        off: Value,
    },
    /// A boolean.
    Checkbox,
    /// One of several values.
    Dropdown {
        /// In the order in which they are shown.
        choices: Vec<Choice>,
        /// Whether the first choice is shown for a value that is none of them.
        falls_back_on_first: bool,
    },
    /// Any value, written as JSON.
    Json,
    /// The whole configuration, written as JSON.
    Configuration,
    /// Text to read, which has no value.
    Note,
}

impl Control {
    /// What JSON output calls it: the variant's name in lower case, with `-` between words.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Password => "password",
            Self::Lines => "lines",
            Self::Digits => "digits",
            Self::Number(_) => "number",
            Self::FlooredNumber(_) => "floored-number",
            Self::Slider { .. } => "slider",
            Self::Switch { .. } => "switch",
            Self::Checkbox => "checkbox",
            Self::Dropdown { .. } => "dropdown",
            Self::Json => "json",
            Self::Configuration => "configuration",
            Self::Note => "note",
        }
    }

    /// Its name and any range as a JSON object, to which each consumer adds the values in its own way.
    #[doc(hidden)]
    pub fn outline(&self) -> Value {
        let kind = self.name();
        match self {
            Self::Number(bounds) | Self::FlooredNumber(bounds) => {
                json!({ "kind": kind, "min": bounds.min, "max": bounds.max })
            }
            Self::Slider { min, max, steps } => {
                json!({ "kind": kind, "min": min, "max": max, "steps": steps })
            }
            _ => json!({ "kind": kind }),
        }
    }
}

/// What the arrows of a number's field stay within. A typed number is not held to them.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Bounds {
    /// The lowest.
    pub min: Option<f64>,
    /// The highest.
    pub max: Option<f64>,
}

/// One entry of a [`Control::Dropdown`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Choice {
    /// What choosing it stores.
    pub value: Value,
    /// What the user sees.
    pub label: String,
    /// Plain text that goes with the label.
    pub summary: Option<String>,
}

impl Choice {
    /// A choice without a summary.
    pub fn new(value: impl Into<Value>, label: impl Into<String>) -> Self {
        Self { value: value.into(), label: label.into(), summary: None }
    }
}

/// A test of the form's values. Whether a field is shown plays no part in it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Condition {
    /// A field has exactly this value.
    Equals {
        /// The field's key.
        key: String,
        /// The value.
        value: Value,
    },
    /// None of these fails.
    All(Vec<Condition>),
    /// At least one of these holds.
    Any(Vec<Condition>),
    /// This fails.
    Not(Box<Condition>),
}

/// Formatted text from a plugin. It is sanitised before it is shown.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Markup {
    /// CommonMark, with tables, strikethrough and task lists.
    Markdown(String),
    /// A fragment of HTML.
    Html(String),
}
