//! A plugin's description, as JSON and for people. The comments on the JSON are the descriptions in
//! its schema.

use std::borrow::Cow;
use std::io::{self, Write};

use clap::builder::styling::{AnsiColor, Style};
use plugspec_host::extension;
use plugspec_host::internal::Described;
use plugspec_runtime::internal::printable;
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::Value;

use crate::terminal::stdout_has_colour;

/// How many statements of a section people get, and how many characters of a text.
const MOST_STATEMENTS: usize = 100;
const MOST_CHARACTERS: usize = 400;
/// A longer label does not widen its column.
const LABEL_COLUMN: usize = 40;

/// What the host does with one plugin.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Plugin {
    /// Its manifest. Inside an archive: the archive's path, `/` and the entry's name.
    pub path: String,
    /// The format's id.
    pub format: &'static str,
    /// The name of the format's host.
    pub host: &'static str,
    /// Null if it states none.
    pub id: Option<String>,
    /// As text; null if it states none.
    version: Option<String>,
    /// The name that its users see.
    name: Option<String>,
    /// What it says that it does.
    summary: Option<String>,
    /// The locales that its texts come in.
    locales: Vec<String>,
    /// The one of them that the texts here are in.
    locale: Option<String>,
    sections: Vec<Section>,
}

/// The statements on one subject.
#[derive(Serialize, JsonSchema)]
pub(crate) struct Section {
    /// Such as `files`, `settings` or `permissions/restricted`.
    id: String,
    title: String,
    statements: Vec<Statement>,
}

/// One thing that the host does.
#[derive(Serialize, JsonSchema)]
struct Statement {
    /// What it is about.
    label: String,
    /// The statement in words, which may change between releases.
    text: String,
    attention: Option<Attention>,
    /// The same for programs, with keys that depend on the section; null if the words say all.
    data: Value,
}

#[derive(Clone, Copy, PartialEq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
enum Attention {
    /// Whoever installs the plugin should agree to it.
    Review,
    /// The author has probably made a mistake.
    Warning,
}

impl From<extension::Section> for Section {
    fn from(extension::Section { id, title, statements, .. }: extension::Section) -> Self {
        let statements = statements.into_iter().map(|one| Statement {
            label: one.label,
            text: one.text,
            attention: one.attention.map(|attention| match attention {
                extension::Attention::Review => Attention::Review,
                _ => Attention::Warning,
            }),
            data: one.data,
        });
        Self { id, title, statements: statements.collect() }
    }
}

impl Plugin {
    pub fn new(path: String, Described { format, id, version, description }: Described) -> Self {
        Self {
            path,
            format: format.id(),
            host: format.host(),
            id,
            version,
            name: description.name,
            summary: description.summary,
            locales: description.locales,
            locale: description.locale,
            sections: description.sections.into_iter().map(Section::from).collect(),
        }
    }

    pub fn print(&self, out: &mut impl Write) -> io::Result<()> {
        let bold = styled(Style::new().bold());
        let title = self.name.as_ref().or(self.id.as_ref()).unwrap_or(&self.path);
        writeln!(out, "{bold}{}{bold:#}", opening(&abridged(title)))?;
        let locales =
            self.locale.as_ref().map(|own| format!("{own} of {}", self.locales.join(", ")));
        let facts = [
            ("id", self.id.as_deref()),
            ("version", self.version.as_deref()),
            ("summary", self.summary.as_deref()),
            ("host", Some(self.host)),
            ("manifest", Some(&*self.path)),
            ("locale", locales.as_deref()),
        ];
        for (label, text) in facts.into_iter().filter_map(|(label, text)| Some((label, text?))) {
            writeln!(out, "  {label:8}  {}", printable(&abridged(text)))?;
        }
        self.sections.iter().try_for_each(|section| {
            writeln!(out)?;
            section.print(out)
        })
    }
}

impl Section {
    /// Only the statements that whoever installs the plugin should agree to, if it has any.
    pub fn into_review(mut self) -> Option<Self> {
        self.statements.retain(|one| one.attention == Some(Attention::Review));
        (!self.statements.is_empty()).then_some(self)
    }

    /// What needs review is never cut off.
    pub fn print(&self, out: &mut impl Write) -> io::Result<()> {
        let (bold, yellow) = (styled(Style::new().bold()), styled(AnsiColor::Yellow.on_default()));
        writeln!(out, "  {bold}{}{bold:#}", opening(&abridged(&self.title)))?;
        let listed = self.statements.iter().enumerate();
        let listed = listed.filter(|(at, one)| *at < MOST_STATEMENTS || one.attention.is_some());
        let rows = Vec::from_iter(listed.map(|(_, one)| (opening(&abridged(&one.label)), one)));
        let widths = rows.iter().map(|(label, _)| label.chars().count());
        let width = widths.filter(|width| *width <= LABEL_COLUMN).max().unwrap_or(0);
        for (label, Statement { text, attention, .. }) in &rows {
            let text = match attention {
                Some(Attention::Review) => printable(text).into_owned(),
                Some(Attention::Warning) => {
                    format!("{yellow}warning:{yellow:#} {}", printable(&abridged(text)))
                }
                None => printable(&abridged(text)).into_owned(),
            };
            writeln!(out, "    {label:width$}  {text}")?;
        }
        match self.statements.len() - rows.len() {
            0 => Ok(()),
            rest => writeln!(out, "    and {rest} more, which `--output json` lists"),
        }
    }
}

fn styled(style: Style) -> Style {
    if stdout_has_colour() { style } else { Style::new() }
}

fn abridged(text: &str) -> Cow<'_, str> {
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("{}… (`--output json` has the rest)", &text[..end]).into(),
        None => text.into(),
    }
}

/// A plugin's text at the start of a line, where a blank would say nothing and `::` would be a
/// command to a CI runner.
pub(crate) fn opening(text: &str) -> String {
    let needs_quotes = text.trim().is_empty() || text.trim_start().starts_with("::");
    if needs_quotes { format!("\"{}\"", printable(text)) } else { printable(text).into_owned() }
}
