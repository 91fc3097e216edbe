//! What a host does with a plugin, in words and as data.

use serde_json::Value;

use super::form::Form;

/// Where each of many statements repeats one long text, a small manifest would fill the memory.
const SECTION_BYTES: usize = 32 << 20;

/// What `plugspec describe` prints and `plugspec preview` shows. Every text is plain, and backticks
/// mark a name or a value in it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Description {
    /// The name that the plugin's users see.
    pub name: Option<String>,
    /// What the plugin says that it does.
    pub summary: Option<String>,
    /// The locales that its texts come in.
    pub locales: Vec<String>,
    /// The one of them that this description has the texts of.
    pub locale: Option<String>,
    /// In the order in which they are shown.
    pub sections: Vec<Section>,
    /// Each gets a section that lists its fields, unless there is one with the form's id.
    pub forms: Vec<Form>,
}

impl Description {
    /// Adds a section, unless it has no statements. Past 32 MiB, a warning takes the place of the rest.
    pub fn add_section(
        &mut self,
        id: impl Into<String>,
        title: impl Into<String>,
        statements: impl IntoIterator<Item = Statement>,
    ) {
        let (mut kept, mut bytes) = (Vec::new(), 0);
        for statement in statements {
            bytes +=
                statement.label.len() + statement.text.len() + statement.data.to_string().len();
            if bytes > SECTION_BYTES {
                let text = "The rest of this section is too long to be told.";
                kept.push(Statement::new("note", text).with_attention(Attention::Warning));
                break;
            }
            kept.push(statement);
        }
        if !kept.is_empty() {
            self.sections.push(Section { id: id.into(), title: title.into(), statements: kept });
        }
    }
}

/// The statements on one subject, such as permissions.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Section {
    /// What programs know it by.
    pub id: String,
    /// Its heading.
    pub title: String,
    /// At least one.
    pub statements: Vec<Statement>,
}

/// One thing that the host does.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[must_use]
pub struct Statement {
    /// What it is about, such as the name of a permission.
    pub label: String,
    /// The statement in words.
    pub text: String,
    /// Who should look at it, if anyone.
    pub attention: Option<Attention>,
    /// The same for programs. Null if the words say all.
    pub data: Value,
}

/// Why a statement stands out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Attention {
    /// Whoever installs the plugin should agree to it, so `install` prints it too.
    Review,
    /// The author has probably made a mistake.
    Warning,
}

impl Statement {
    /// A statement that needs no attention and has no data.
    pub fn new(label: impl Into<String>, text: impl Into<String>) -> Self {
        Self { label: label.into(), text: text.into(), attention: None, data: Value::Null }
    }

    /// Sets [`Self::attention`].
    pub fn with_attention(self, attention: impl Into<Option<Attention>>) -> Self {
        Self { attention: attention.into(), ..self }
    }

    /// Sets [`Self::data`].
    pub fn with_data(self, data: Value) -> Self {
        Self { data, ..self }
    }
}

/// A part of a plugin that would take a file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[must_use]
pub struct Offer {
    /// The name of that part.
    pub handler: String,
    /// The host tries the highest first, and equal ones in the order of their plugins' ids.
    pub score: u32,
    /// Why it would take the file.
    pub reason: String,
    /// Whether it counts only if no plugin of the format makes an ordinary offer.
    pub is_last_resort: bool,
}

impl Offer {
    /// An ordinary offer.
    pub fn new(handler: impl Into<String>, score: u32, reason: impl Into<String>) -> Self {
        Self { handler: handler.into(), score, reason: reason.into(), is_last_resort: false }
    }

    /// Sets [`Self::is_last_resort`].
    pub fn only_as_last_resort(self) -> Self {
        Self { is_last_resort: true, ..self }
    }
}
