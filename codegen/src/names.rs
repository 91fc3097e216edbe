//! Rust names for things that a schema names freely.

use foldhash::HashMap;

use heck::{ToSnakeCase, ToUpperCamelCase};
use unicode_security::is_potential_mixed_script_confusable_char;

/// Hands out each name once. With each goes the last number that was put after it.
#[derive(Default)]
pub(crate) struct Names(HashMap<String, usize>);

impl Names {
    pub fn reserving(names: &str) -> Self {
        Self(names.split_whitespace().map(|name| (name.to_owned(), 1)).collect())
    }

    pub fn is_taken(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// `wanted`, with a number after it if it is taken.
    pub fn claim(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while self.is_taken(&name) {
            let number = self.0.entry(wanted.to_owned()).and_modify(|last| *last += 1).or_default();
            name = format!("{wanted}{number}");
        }
        self.0.insert(name.clone(), 1);
        name
    }
}

fn ascii(text: &str) -> String {
    text.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { ' ' }).collect()
}

fn starting_with_a_letter(name: String, prefix: &str) -> String {
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) {
        name
    } else {
        format!("{prefix}{name}")
    }
}

pub(crate) fn snake(text: &str) -> String {
    starting_with_a_letter(ascii(text).to_snake_case(), "n")
}

pub(crate) fn camel(text: &str) -> String {
    // Twice, because single letters join into a run of capitals that reads as one word.
    let name = starting_with_a_letter(ascii(text).to_upper_camel_case(), "V").to_upper_camel_case();
    if name == "Self" { "Itself".to_owned() } else { name }
}

fn symbol_word(symbol: char) -> String {
    const WORDS: &str = "!Bang \"Quote #Sharp $Dollar %Percent &And 'Tick (Open )Close *Star +Plus ,Comma -Minus .Dot /Slash \
        :Colon ;Semicolon <Less =Equal >Greater ?Question @At [Bracket \\Backslash ]End ^Caret _Underscore `Backtick {Brace \
        |Pipe }Endbrace ~Tilde";
    match WORDS.split(' ').find_map(|entry| entry.strip_prefix(symbol)) {
        Some(word) => word.to_owned(),
        None if symbol == ' ' => "Space".to_owned(),
        None => format!("U{:x}", u32::from(symbol)),
    }
}

/// The words of a value. Symbols are spelled where they say something, or with `is_literal` always.
fn words(text: &str, is_literal: bool) -> String {
    // rustc warns of a script that only looks like another, and a module cannot allow that.
    let is_telling = |c: char| {
        let mut cases = c.to_uppercase().chain(c.to_lowercase());
        !c.is_ascii() && c.is_alphabetic() && !cases.any(is_potential_mixed_script_confusable_char)
    };
    let keeps_script = text.contains(is_telling);
    let is_letter = |c: char| {
        let is_kept = c.is_alphabetic() && keeps_script;
        c.is_ascii_alphanumeric() || (is_kept && unicode_ident::is_xid_start(c))
    };
    let is_literal = is_literal || !text.contains(is_letter);
    let spell = |(at, c): (usize, char)| {
        let follows_digit =
            text[..at].ends_with(|c: char| c.is_ascii_digit()) || (at == 0 && c == '-');
        let is_in_number =
            follows_digit && text[at + c.len_utf8()..].starts_with(|c: char| c.is_ascii_digit());
        match c {
            _ if is_letter(c) => c.to_string(),
            _ if is_literal || is_in_number || "!#%&*+<=>?^|~".contains(c) => {
                format!(" {} ", symbol_word(c))
            }
            _ => " ".to_owned(),
        }
    };
    if text.is_empty() { "empty".to_owned() } else { text.char_indices().map(spell).collect() }
}

#[derive(Clone, Copy)]
pub(crate) enum Case {
    Camel,
    Snake,
}

impl Case {
    /// A name of edition 2, which keeps what the text says in any script.
    pub fn name(self, text: &str) -> String {
        self.join(&words(text, false))
    }

    fn join(self, words: &str) -> String {
        let (convert, prefix): (fn(&str) -> String, _) = match self {
            Self::Camel => (str::to_upper_camel_case, "V"),
            Self::Snake => (str::to_snake_case, "n"),
        };
        let name = convert(words);
        let name =
            if name.starts_with(char::is_alphabetic) { name } else { format!("{prefix}{name}") };
        // Again, because single letters join into a run of capitals that reads as one word.
        Some(convert(&convert(&name))).filter(|name| name != "Self").unwrap_or("Itself".to_owned())
    }

    /// A distinct name for each text, whatever their order: the plainest of several keeps the usual one.
    pub fn distinct(self, texts: &[&str], names: &mut Names) -> Vec<String> {
        let mut order: Vec<_> = (0..texts.len()).collect();
        order.sort_by_cached_key(|index| {
            let text = texts[*index];
            (
                text.chars().filter(|c| !c.is_alphanumeric()).count(),
                text.chars().filter(|c| c.is_uppercase()).count(),
                text,
            )
        });
        let mut chosen: Vec<_> = texts.iter().map(|text| self.name(text)).collect();
        order.retain(|index| {
            names.is_taken(&chosen[*index]) || names.claim(&chosen[*index]).is_empty()
        });
        for index in order {
            let text = texts[index];
            // Spelling its symbols out would not set it apart from the very same text.
            if texts.iter().filter(|other| **other == text).count() > 1 {
                chosen[index] = names.claim(&chosen[index]);
                continue;
            }
            let literal = self.join(&words(text, true));
            let case = if text.contains(char::is_lowercase) { "mixed" } else { "upper" };
            let is_cased = names.is_taken(&literal) && text.contains(char::is_uppercase);
            chosen[index] = names.claim(&if is_cased {
                self.join(&format!("{literal} {case}"))
            } else {
                literal
            });
        }
        chosen
    }
}

#[test]
fn a_name_comes_from_its_value_and_not_its_position() {
    let mut texts = ["<", "<=", "c++", "c", "C", "1.10", "11.0", "-1", "a-b", "a_b", "名前", ""];
    let mut expected = [
        "Less",
        "LessEqual",
        "CPlusPlus",
        "C",
        "CUpper",
        "V1Dot10",
        "V11Dot0",
        "Minus1",
        "Ab",
        "AUnderscoreB",
        "名前",
        "Empty",
    ];
    for _ in 0..2 {
        assert_eq!(Case::Camel.distinct(&texts, &mut Names::default()), expected);
        texts.reverse();
        expected.reverse();
    }
}

/// What to call one item of a list called `plural`.
pub(crate) fn singular(plural: &str) -> String {
    match (plural.strip_suffix("ies"), plural.strip_suffix('s')) {
        (Some(stem), _) => format!("{stem}y"),
        (_, Some(stem)) if !stem.ends_with(['s', 'u']) => stem.to_owned(),
        _ => format!("{plural} item"),
    }
}

#[test]
fn a_letter_that_only_looks_like_another_is_spelled_out() {
    assert_eq!(["π", "μ", "дом"].map(|text| Case::Camel.name(text)), ["U3c0", "U3bc", "Дом"]);
}
