//! The characters that YAML allows only in quotes (section 5.1), and the parser nowhere.
//!
//! The parser is given a letter of the same length for each, and the value gets it back afterwards.

use std::borrow::Cow;

use granit_parser::Parser;

/// By length in UTF-8. None means anything after a backslash, or to YAML.
const MASKS: [char; 3] = ['q', 'é', '名'];
const OTHER_MASKS: [char; 3] = ['w', 'è', '前'];

pub(super) fn needs_quotes(c: char) -> bool {
    matches!(c, '\x7f'..='\u{84}' | '\u{86}'..='\u{9f}' | '\u{fffe}' | '\u{ffff}')
}

/// `text` for the parser, with everything at its old offset.
pub(super) fn masked(text: &str) -> Cow<'_, str> {
    if text.contains(needs_quotes) { masked_with(MASKS, text).into() } else { text.into() }
}

fn masked_with(masks: [char; 3], text: &str) -> String {
    text.chars().map(|c| if needs_quotes(c) { masks[c.len_utf8() - 1] } else { c }).collect()
}

/// The true value of the scalar `source`, quotes included, which the parser has read as `value`.
pub(super) fn unmasked(source: &str, value: &str) -> Option<String> {
    // A mask is where the value differs when it is read with other masks.
    let other_source = masked_with(OTHER_MASKS, source);
    let mut events = Parser::new_from_str(&other_source).map_while(Result::ok);
    let other_value = events.find_map(|(event, _)| Some(event.scalar()?.0.to_owned()))?;
    let mut originals = source.chars().filter(|c| needs_quotes(*c));
    let restore = |(c, other)| if c == other { Some(c) } else { originals.next() };
    value.chars().zip(other_value.chars()).map(restore).collect()
}
