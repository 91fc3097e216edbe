//! A plugin's Markdown and HTML, made safe to show.

use ammonia::{Builder, UrlRelative, clean_text};
use plugspec_host::extension::form::Markup;
use pulldown_cmark::{Event, Options, Parser, html};

/// For tags that are nested wrongly, an HTML parser's work is their number times the text's length.
/// This much of that takes a moment, and one page gets no more.
const BUDGET: usize = 32 << 20;
/// The parser also repeats tags that are left open. No honest text grows by this factor.
const MOST_GROWTH: usize = 16;

pub(super) struct Sanitiser {
    cleaner: Builder<'static>,
    budget: usize,
}

impl Sanitiser {
    /// An image keeps only its words, since the page loads nothing from elsewhere.
    pub fn new() -> Self {
        let mut cleaner = Builder::default();
        cleaner
            .rm_tags(["area", "map", "article", "aside", "footer", "header", "nav"])
            .rm_tag_attributes("img", ["src", "width", "height", "align"])
            .url_schemes(["http", "https", "mailto"].into())
            .url_relative(UrlRelative::Deny)
            .set_tag_attribute_value("a", "target", "_blank");
        Self { cleaner, budget: BUDGET }
    }

    pub fn html(&mut self, markup: &Markup) -> String {
        let (source, html) = match markup {
            Markup::Markdown(text) => (text, from_markdown(text)),
            Markup::Html(text) => (text, text.clone()),
            _ => return String::new(),
        };
        let cost = html.matches('<').count().saturating_mul(html.len());
        let cleaned = self.budget.checked_sub(cost).map(|rest| {
            self.budget = rest;
            self.cleaner.clean(&html).to_string()
        });
        cleaned.filter(|cleaned| cleaned.len() <= MOST_GROWTH * html.len()).unwrap_or_else(|| {
            format!(
                "<p><em>This text has too much markup to be formatted.</em></p><pre>{}</pre>",
                clean_text(source)
            )
        })
    }
}

fn from_markdown(text: &str) -> String {
    let options =
        Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH | Options::ENABLE_TASKLISTS;
    // A real checkbox would not pass the sanitiser.
    let events = Parser::new_ext(text, options).map(|event| match event {
        Event::TaskListMarker(is_done) => Event::Text(if is_done { "☑ " } else { "☐ " }.into()),
        other => other,
    });
    let mut rendered = String::new();
    html::push_html(&mut rendered, events);
    rendered
}
