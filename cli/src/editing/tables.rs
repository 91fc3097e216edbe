//! Completes the name of a table of TOML, whose text may be spread over headers and dotted keys.

use plugspec_codegen::{Lists, Place};
use plugspec_runtime::internal::{Node, Types, line_around};

use super::cursor::Header;
use super::snippet::Snippet;
use super::spot::Spot;

/// How a value came to be, which decides how it can be added to.
#[derive(Clone, Copy, PartialEq)]
enum Making {
    /// By a header of its own, which must not be repeated.
    Header,
    /// By the header of a table inside it.
    Implied,
    Dotted,
    /// A list, by a header for each item.
    Headers,
    /// In one piece.
    Whole,
}

fn making(node: Node, text: &str) -> Making {
    let has_header = |table: Node| table.is_object() && text[table.span()].starts_with('[');
    let start = node.span().start;
    match node.key().is_some_and(|key| key.span() == node.span()) {
        true if text[line_around(text, start).start..].trim_start().starts_with('[') => {
            Making::Implied
        }
        true => Making::Dotted,
        false if has_header(node) => Making::Header,
        false if node.items().next().is_some_and(has_header) => Making::Headers,
        false => Making::Whole,
    }
}

fn takes(place: &Place, types: Types) -> bool {
    place.described_types().overlaps(types)
}

/// The keys that the schema advises for a table.
fn advised_keys(table: &Place) -> impl Iterator<Item = String> {
    let offers = table.keys().into_iter().filter(|offer| !offer.is_withheld);
    offers.filter_map(|offer| Some(offer.value.as_str()?.to_owned()))
}

/// A member that could be named at the cursor.
pub(super) struct Table<'a> {
    pub name: &'a str,
    pub place: &'a Place<'a>,
    /// Its value, if it has one already.
    pub used: Option<Node<'a>>,
}

impl Table<'_> {
    /// Writes it, and gives the end of what that replaces. `None` if it cannot stand there.
    /// `replaces_known` says that the token is a key of the schema, as opposed to half of one.
    pub fn write(&self, spot: &Spot, replaces_known: bool, snippet: &mut Snippet) -> Option<usize> {
        let (cursor, text) = (&spot.cursor, spot.document.text());
        // Other headers and keys count on that name.
        if replaces_known && (self.used.is_some() || cursor.is_dotted || has_inner_headers(spot)) {
            return None;
        }
        snippet.key(self.name);
        let made = self.used.map(|used| making(used, text));
        match cursor.header {
            Some(header) if !cursor.is_dotted => return self.finish_header(spot, header, snippet),
            Some(_) if made.is_some_and(|made| made != Making::Whole) => {}
            _ if made.is_none() && takes(self.place, Types::OBJECT) => {}
            None if made == Some(Making::Dotted) => self.add_dotted_key(spot, snippet)?,
            _ => return None,
        }
        snippet.push(cursor.tail);
        Some(cursor.token.end)
    }

    /// Goes on to the first key that a table of dotted keys lacks. `None` if it has them all.
    fn add_dotted_key(&self, spot: &Spot, snippet: &mut Snippet) -> Option<()> {
        let used = self.used?;
        let unset = advised_keys(self.place).find(|key| !used.has(key))?;
        if !spot.cursor.has_value {
            let value = self.place.member(&unset).skeleton(Lists::WithSample);
            snippet.push(".").member(&unset, &value, true);
        } else if !spot.cursor.is_dotted {
            snippet.push(".").key(&unset);
        }
        Some(())
    }

    fn finish_header(&self, spot: &Spot, header: Header, snippet: &mut Snippet) -> Option<usize> {
        let (keys, table) = Search { spot, header }.from(self.place, self.used, true)?;
        for key in keys {
            snippet.push(".").key(&key);
        }
        let own = spot.node().value();
        let own = own.items().last().unwrap_or(own);
        let mut required = table.required_members();
        required.retain(|(key, _)| !own.has(key));
        let rest = &spot.text[header.end..line_around(spot.text, header.end).end];
        if required.is_empty() || !rest.trim().is_empty() || !snippet.has_lines() {
            snippet.push(spot.cursor.tail);
            return Some(spot.cursor.token.end);
        }
        snippet.push(header.closers).new_line().members(&required);
        Some(header.end)
    }
}

/// Whether other headers lead into the table at the cursor.
fn has_inner_headers(spot: &Spot) -> bool {
    let (own, text) = (spot.node().value(), spot.document.text());
    let tables = own.items().chain([own]).flat_map(Node::members);
    tables.map(|(_, value)| making(value, text)).any(|made| made != Making::Whole)
}

/// Looks for what a header could open, at a member or inside it.
#[derive(Clone, Copy)]
struct Search<'s> {
    spot: &'s Spot<'s>,
    header: Header,
}

impl Search<'_> {
    /// The keys that lead there from the member, and the place of the new table.
    fn from<'a>(
        self,
        place: &Place<'a>,
        used: Option<Node>,
        is_first: bool,
    ) -> Option<(Vec<String>, Place<'a>)> {
        let new_item = || place.item(used.map_or(0, |list| list.items().count()));
        let made = used.map(|used| making(used, self.spot.document.text()));
        let has_unset = || advised_keys(place).any(|key| !used.is_some_and(|used| used.has(&key)));
        let (table, node) = match (made, self.header.is_of_list()) {
            (None, true) if takes(place, Types::ARRAY) && takes(&new_item(), Types::OBJECT) => {
                return Some((Vec::new(), new_item()));
            }
            (Some(Making::Headers), true) => return Some((Vec::new(), new_item())),
            (None, false) if takes(place, Types::OBJECT) => {
                return Some((Vec::new(), place.clone()));
            }
            (Some(Making::Implied), false) if has_unset() => {
                return Some((Vec::new(), place.clone()));
            }
            // A schema may nest tables without end, so only one that is not there is looked into.
            (None, true) if is_first && takes(place, Types::OBJECT) => (place.clone(), None),
            (None | Some(Making::Whole), _) => return None,
            (Some(Making::Headers), false) => {
                let is_above =
                    |(_, item): &(usize, Node)| item.span().start < self.spot.cursor.token.start;
                let (position, item) = used?.items().enumerate().take_while(is_above).last()?;
                (place.item(position), Some(item))
            }
            (Some(_), _) => (place.clone(), used),
        };
        advised_keys(&table).find_map(|key| {
            let (keys, found) =
                self.from(&table.member(&key), node.and_then(|node| node.get(&key)), false)?;
            Some(([vec![key], keys].concat(), found))
        })
    }
}
