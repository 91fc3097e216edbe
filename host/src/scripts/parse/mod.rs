//! Reads a script with oxc.

mod constructs;
mod context;
mod depth;
mod exports;
mod fallbacks;
mod names;
mod uses;
mod walk;

use oxc_allocator::Allocator;
use oxc_parser::{ParseOptions, Parser};
use oxc_semantic::SemanticBuilder;
use oxc_span::{GetSpan, SourceType};
use serde::{Deserialize, Serialize};

use super::outline::{Dialect, Flaw, Outline, Span};

/// A script to parse. Whoever runs it must provide for the stack, the memory and the time.
#[derive(Serialize, Deserialize)]
pub(super) struct Job<'j> {
    pub text: &'j str,
    pub path: &'j str,
    pub dialect: Dialect,
    /// The names whose mentions are recorded.
    #[serde(borrow)]
    pub wanted: Vec<&'j str>,
    /// If not, the job ends with [`Flaw::NoWorker`] before a pass that may take long.
    pub is_in_worker: bool,
}

impl From<oxc_span::Span> for Span {
    fn from(span: oxc_span::Span) -> Self {
        Self { start: span.start, end: span.end }
    }
}

impl Job<'_> {
    pub fn run(&self) -> Result<Outline, Flaw> {
        match self.dialect {
            Dialect::Joined => self.read_as(SourceType::script()),
            Dialect::CommonJs => self.read_as(SourceType::cjs()),
            Dialect::Module => self.read_as(SourceType::mjs()),
            Dialect::Bundle => self.read_as(SourceType::mjs()).or_else(|flaw| match flaw {
                Flaw::Syntax { .. } => self.read_as(SourceType::script()).map_err(|_| flaw),
                _ => Err(flaw),
            }),
            Dialect::Source => self.read_as(self.typescript().unwrap_or(SourceType::jsx())),
        }
    }

    /// Its parser goes back in so many places that no count of bytes bounds the cost.
    pub fn is_typescript(&self) -> bool {
        self.typescript().is_some()
    }

    fn typescript(&self) -> Option<SourceType> {
        let named = (self.dialect == Dialect::Source).then(|| SourceType::from_path(self.path));
        named?.ok().filter(|kind| kind.is_typescript())
    }

    fn read_as(&self, source_type: SourceType) -> Result<Outline, Flaw> {
        let (text, is_loaded) = (self.text, self.dialect != Dialect::Source);
        // A syntax tree takes about this much, and growing to it in steps takes time.
        let allocator = Allocator::with_capacity((16 * text.len()).min(1 << 20));
        let options = ParseOptions { parse_regular_expression: is_loaded, ..Default::default() };
        let mut parsed = Parser::new(&allocator, text, source_type).with_options(options).parse();
        let mut statements = parsed.program.body.iter();
        let misplaced = statements.find(|statement| statement.is_module_declaration());
        if let Some(statement) = misplaced.filter(|_| is_loaded && !source_type.is_module()) {
            let start = statement.span().start as usize;
            let keyword = start..text.ceil_char_boundary(start + "export".len());
            return Err(Flaw::ModuleSyntax(keyword.into()));
        }
        depth::bound(&parsed.program, self.is_in_worker)?;
        if self.dialect == Dialect::Joined {
            // In the middle of a script, `"use strict"` is only a string.
            parsed.program.directives.clear();
        }
        let built = SemanticBuilder::new().with_check_syntax_error(true).build(&parsed.program);
        let Some(error) = parsed.diagnostics.errors().chain(built.diagnostics.errors()).next()
        else {
            let mut outline = walk::outline(self, &parsed.program, built.semantic.scoping())?;
            if source_type.is_module() {
                exports::of_module(&parsed.module_record, &mut outline);
            }
            if let Some(exports) = &mut outline.exports {
                exports.sort_unstable();
            }
            let is_small = outline.entries(text) <= Outline::MOST_ENTRIES;
            return if is_small { Ok(outline) } else { Err(Flaw::TooManyNames) };
        };
        let last = error.labels.iter().max_by_key(|label| label.offset());
        let label = error.labels.iter().find(|label| label.primary()).or(last);
        let span = label.map(|label| Span::from(label.span()));
        Err(Flaw::Syntax {
            span: span.filter(|span| text.get(span.range()).is_some()).unwrap_or_default(),
            cause: error.message[..error.message.floor_char_boundary(300)].to_owned(),
        })
    }
}
