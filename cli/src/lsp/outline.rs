//! The keys and items of a file as a tree. JSON has none from us, since editors bring their own.

use std::ops::Range;

use lsp_types::{DocumentSymbol, DocumentSymbolResponse, Location, SymbolInformation, SymbolKind};
use plugspec_runtime::Syntax;
use plugspec_runtime::internal::{Kind, Node, printable};

use super::question::Question;
use super::text::Text;

/// The keys whose strings tell one item of a list from another, the best first.
const NAMING_KEYS: [&str; 5] = ["id", "key", "name", "title", "type"];
const DETAIL_CHARACTERS: usize = 60;
/// How many keys and values of a file are listed.
const MOST_NODES: usize = 20_000;

impl Question<'_> {
    pub fn outline(self) -> Option<DocumentSymbolResponse> {
        let is_wanted = |syntax| {
            !matches!(syntax, Syntax::Json | Syntax::Jsonc)
                && !self.client.has_other_service(syntax)
        };
        let tree = self.with_manifest(|manifest| {
            let document = manifest.reading().filter(|_| is_wanted(manifest.syntax))?;
            Some(inside(document.root(), &self.open.text).0)
        })?;
        if self.client.nests_symbols {
            return Some(tree.into());
        }
        let mut flat = Vec::new();
        self.flatten(tree, None, &mut flat);
        Some(flat.into())
    }

    #[expect(deprecated, reason = "the protocol's type still has the field")]
    fn flatten(
        self,
        tree: Vec<DocumentSymbol>,
        container: Option<&str>,
        flat: &mut Vec<SymbolInformation>,
    ) {
        for DocumentSymbol { name, kind, range, children, .. } in tree {
            let (location, container_name) =
                (Location::new(self.open.uri.clone(), range), container.map(str::to_owned));
            flat.push(SymbolInformation {
                name: name.clone(),
                kind,
                tags: None,
                deprecated: None,
                location,
                container_name,
            });
            self.flatten(children.unwrap_or_default(), Some(&name), flat);
        }
    }
}

/// The symbols in a container, and a span that holds both it and them. A table of TOML is only its header.
#[expect(deprecated, reason = "the protocol's type still has the field")]
fn inside(container: Node, text: &Text) -> (Vec<DocumentSymbol>, Range<usize>) {
    let cover = |a: Range<usize>, b: &Range<usize>| a.start.min(b.start)..a.end.max(b.end);
    let (mut symbols, mut whole) = (Vec::new(), container.span());
    for (position, value) in container.children().enumerate() {
        // What an alias copies has the span of its original, and is listed there.
        let Some(head) = Some(value.key().unwrap_or(value)).filter(|head| head.is_editable())
        else {
            continue;
        };
        let is_past_limit = value.index() >= MOST_NODES;
        let (children, span) = if value.is_editable() && !is_past_limit {
            inside(value, text)
        } else {
            (Vec::new(), head.span())
        };
        let span = cover(span, &head.span());
        whole = cover(whole, &span);
        let own_name = || NAMING_KEYS.iter().find_map(|key| value.get(key)?.as_str());
        let name = value
            .key()
            .map(Node::name)
            .or_else(own_name)
            .map(brief)
            .filter(|name| !name.trim().is_empty());
        let is_scalar = !value.is_array() && !value.is_object();
        symbols.push(DocumentSymbol {
            name: match name {
                _ if is_past_limit => "The rest is too long to list".to_owned(),
                Some(name) => name,
                None => position.to_string(),
            },
            detail: is_scalar.then(|| value.as_str().map_or_else(|| value.exact_json(), brief)),
            kind: match value.kind() {
                Kind::String | Kind::Key => SymbolKind::STRING,
                Kind::Number => SymbolKind::NUMBER,
                Kind::True | Kind::False => SymbolKind::BOOLEAN,
                Kind::Array => SymbolKind::ARRAY,
                Kind::Object | Kind::EmptyTable => SymbolKind::OBJECT,
                Kind::Null | Kind::Missing => SymbolKind::NULL,
            },
            tags: None,
            deprecated: None,
            range: text.range(span),
            selection_range: text.range(head.span()),
            children: (!children.is_empty()).then_some(children),
        });
        if is_past_limit {
            break;
        }
    }
    (symbols, whole)
}

fn brief(text: &str) -> String {
    let (cut, rest) =
        text.split_at(text.char_indices().nth(DETAIL_CHARACTERS).map_or(text.len(), |(at, _)| at));
    format!("{}{}", printable(cut), if rest.is_empty() { "" } else { "…" })
}
