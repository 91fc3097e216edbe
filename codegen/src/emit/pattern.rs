//! ECMA-262 patterns as state machines, so that nothing is compiled at start-up.

use std::collections::BTreeMap;

use proc_macro2::{Literal, TokenStream};
use quote::quote;
use regex_automata::dfa::{Automaton, StartKind, dense};
use regex_automata::util::primitives::StateID;
use regex_automata::{Anchored, Input};

/// Past this, a machine's source costs more than a backtracking engine does.
const MAX_STATES: usize = 200;
const SPACE: &str =
    r"\t-\r \xA0\x{1680}\x{2000}-\x{200A}\x{2028}\x{2029}\x{202F}\x{205F}\x{3000}\x{FEFF}";

/// The flags that `pattern` compiles with: Unicode mode, or else the lenient one of browsers.
pub(crate) fn flags(pattern: &str) -> Result<&'static str, String> {
    let compiles = |flags| regress::Regex::with_flags(pattern, flags).map(|_| flags);
    compiles("u").or_else(|_| compiles("")).map_err(|error| error.to_string())
}

/// The body of a `fn(text: &str) -> bool`.
pub(crate) fn matcher(pattern: &str) -> TokenStream {
    let flags = flags(pattern).unwrap_or_default();
    let machine = (flags == "u").then(|| state_machine(&translate(pattern)?)).flatten();
    machine.unwrap_or_else(|| {
        quote! {
            static PATTERN: Backtracker = Backtracker::new(#pattern, #flags);
            PATTERN.is_match(text)
        }
    })
}

/// The same pattern in the regex crate's syntax. `None` where only backtracking is exact.
fn translate(pattern: &str) -> Option<String> {
    let (mut out, mut chars) = (String::new(), pattern.chars().peekable());
    // Inside a class: whether the last thing was an atom that could start a range.
    let mut class: Option<bool> = None;
    let mut in_range = false;
    while let Some(c) = chars.next() {
        let literal = |c: char| format!(r"\x{{{:X}}}", u32::from(c));
        out += &match (c, class) {
            ('\\', _) => match chars.next()? {
                'd' => "[0-9]".to_owned(),
                'D' => "[^0-9]".to_owned(),
                'w' => "[0-9A-Za-z_]".to_owned(),
                'W' => "[^0-9A-Za-z_]".to_owned(),
                's' => format!("[{SPACE}]"),
                'S' => format!("[^{SPACE}]"),
                letter @ ('t' | 'n' | 'r' | 'f' | 'v') => format!("\\{letter}"),
                letter @ ('x' | 'u') => {
                    let digits: String =
                        chars.by_ref().take(if letter == 'x' { 2 } else { 4 }).collect();
                    literal(char::from_u32(u32::from_str_radix(&digits, 16).ok()?)?)
                }
                other if other.is_ascii_punctuation() => literal(other),
                _ => return None,
            },
            ('[', None) => {
                let opening = if chars.next_if_eq(&'^').is_some() { "[^" } else { "[" };
                chars.peek().filter(|next| **next != ']')?;
                out += opening;
                class = Some(false);
                continue;
            }
            (']', Some(_)) => {
                class = None;
                "]".to_owned()
            }
            ('-', Some(true)) if chars.peek() != Some(&']') => {
                (class, in_range) = (Some(false), true);
                out.push('-');
                continue;
            }
            ('.', None) => r"[^\n\r\x{2028}\x{2029}]".to_owned(),
            ('(', None) if chars.next_if_eq(&'?').is_some() => {
                chars.next_if_eq(&':').map(|_| "(?:".to_owned())?
            }
            (_, Some(_)) => literal(c),
            (_, None) => c.to_string(),
        };
        class = class.map(|_| !in_range);
        in_range = false;
    }
    Some(out)
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Next {
    Verdict(bool),
    State(usize),
}

fn state_machine(pattern: &str) -> Option<TokenStream> {
    let limit = Some(1 << 18);
    let config =
        dense::Config::new().start_kind(StartKind::Unanchored).minimize(true).accelerate(false);
    let dfa = dense::Builder::new()
        .thompson(regex_automata::nfa::thompson::Config::new().nfa_size_limit(limit))
        .configure(config.dfa_size_limit(limit).determinize_size_limit(limit))
        .build(pattern)
        .ok()?;
    // The automaton reports a match one byte late.
    let accepts_at_end = |state| dfa.is_match_state(dfa.next_eoi_state(state));
    let has_matched = |state| {
        dfa.is_match_state(state)
            || (accepts_at_end(state)
                && (0..=255).all(|byte| dfa.is_match_state(dfa.next_state(state, byte))))
    };
    let mut states: Vec<StateID> =
        vec![dfa.start_state_forward(&Input::new("").anchored(Anchored::No)).ok()?];
    let mut arms = Vec::new();
    while let Some(state) = states.get(arms.len()).copied() {
        let mut targets: BTreeMap<Next, Vec<(u8, u8)>> = BTreeMap::new();
        for byte in 0..=255 {
            let next = match dfa.next_state(state, byte) {
                next if dfa.is_dead_state(next) => Next::Verdict(false),
                next if has_matched(next) => Next::Verdict(true),
                next => Next::State(states.iter().position(|known| *known == next).unwrap_or_else(
                    || {
                        states.push(next);
                        states.len() - 1
                    },
                )),
            };
            let ranges = targets.entry(next).or_default();
            match ranges.last_mut() {
                Some((_, end)) if *end + 1 == byte => *end = byte,
                _ => ranges.push((byte, byte)),
            }
        }
        if states.len() > MAX_STATES {
            return None;
        }
        arms.push(transitions(targets));
    }
    let numbers: Vec<_> = (0..states.len()).map(Literal::usize_unsuffixed).collect();
    let accepting: Vec<_> = numbers
        .iter()
        .zip(&states)
        .filter(|(_, state)| accepts_at_end(**state))
        .map(|(n, _)| n)
        .collect();
    let count = super::number(states.len());
    Some(quote! {
        const fn next(state: u8, byte: u8) -> u8 {
            match state {
                #(#numbers => #arms,)*
                _ => MISMATCH,
            }
        }
        matches!(final_state(tabulate!(next, #count), text), MATCH #(| #accepting)*)
    })
}

fn transitions(targets: BTreeMap<Next, Vec<(u8, u8)>>) -> TokenStream {
    let byte = |byte: u8| match byte {
        b' '..=b'~' => Literal::byte_character(byte),
        _ => format!("{byte:#04X}").parse().expect("a hexadecimal literal"),
    };
    let action = |next: &Next| match *next {
        Next::Verdict(true) => quote!(MATCH),
        Next::Verdict(false) => quote!(MISMATCH),
        Next::State(state) => super::number(state),
    };
    let default = targets.iter().max_by_key(|(_, ranges)| ranges.len()).map(|(next, _)| *next);
    let arms = targets.iter().filter(|(next, _)| Some(**next) != default).map(|(next, ranges)| {
        let ranges = ranges.iter().map(|(start, end)| {
            let (first, last) = (byte(*start), byte(*end));
            if start == end { quote!(#first) } else { quote!(#first..=#last) }
        });
        let action = action(next);
        quote!(#(#ranges)|* => #action,)
    });
    let default = default.as_ref().map(action);
    quote!(match byte { #(#arms)* _ => #default, })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn translation_keeps_the_meaning() {
        let patterns = [
            r"^\d+\.\w$",
            r"^[^\s-]+$",
            r"^[+--a-c-e]$",
            r"^[[&&~]$",
            r"^.$",
            r"\u00e9|^\/",
            r"^(?:a|\S){2}$",
        ];
        let texts = [
            "", "1.a", "١.a", "1.é", ",", "-", "d", "b", "[", "&", "\r", "\u{2028}", "é", "/",
            "a\u{85}", "😀",
        ];
        for pattern in patterns {
            let ours = dense::DFA::new(&translate(pattern).unwrap()).unwrap();
            let reference = regress::Regex::with_flags(pattern, "u").unwrap();
            for text in texts {
                let found = ours.try_search_fwd(&Input::new(text)).unwrap().is_some();
                assert_eq!(found, reference.find(text).is_some(), "{pattern} on {text:?}");
            }
        }
    }

    #[test]
    fn what_no_small_machine_can_match_backtracks() {
        for pattern in [r"(a)\1", "(?=a)", r"\bx", "^a{0,1000000}$", "[]", r"\_"] {
            assert!(matcher(pattern).to_string().contains("Backtracker"), "{pattern}");
        }
    }
}
