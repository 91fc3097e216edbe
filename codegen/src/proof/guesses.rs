//! Texts worth trying where no machine can say which strings fit.

use regex_syntax::hir::{Class, Hir, HirKind};

/// How many texts are drawn from each pattern.
const DRAWS: u64 = 24;
const SHORT_TEXT_CHARACTERS: usize = 16;
const MAX_DRAWN_BYTES: usize = 4_000;
/// What patterns and formats often turn on.
const ODDITIES: [&str; 14] = ["", "a", "b", "A", "0", "-", "_", ".", "/", ":", " ", "%", "é", "\n"];

/// The characters of ASCII, those that read best in an example first.
pub(super) fn plain_characters() -> impl Iterator<Item = char> + Clone {
    ('a'..='z').chain('0'..='9').chain('A'..='Z').chain("-_./".chars()).chain(' '..='~')
}

/// `seeds` and texts drawn from `patterns`, then the same made `length` long, then with odd ends.
pub(super) fn texts(mut seeds: Vec<String>, patterns: &[&Hir], length: usize) -> Vec<String> {
    let given = seeds.len();
    for seed in 0..DRAWS {
        seeds.extend(patterns.iter().map(|tree| Draw { seed, until: 0 }.text(tree)));
    }
    // What must still follow the repeats is not known, so they stop at several lengths.
    for until in
        (length.saturating_sub(DRAWS as usize)..=length).rev().take_while(|until| *until > 0)
    {
        seeds.extend(patterns.iter().map(|tree| Draw { seed: 0, until }.text(tree)));
    }
    seeds.extend(seeds.is_empty().then(String::new));
    let mut texts = seeds.clone();
    seeds.truncate(given + 2 * patterns.len().max(1));
    for seed in &seeds {
        let missing = length.saturating_sub(seed.chars().count());
        let places = seed.char_indices().map(|(at, _)| at).take(24);
        for at in [seed.len()].into_iter().chain(places) {
            let (before, after) = seed.split_at(at);
            let filler = before.chars().last().unwrap_or('a').to_string().repeat(missing.max(1));
            texts.push(format!("{before}{filler}{after}"));
            texts.extend((missing == 0).then(|| before.to_owned()));
        }
        let long = format!("{seed}{}", "a".repeat(missing));
        texts.extend(
            ODDITIES.iter().flat_map(|odd| [format!("{long}{odd}"), format!("{odd}{long}")]),
        );
        texts.extend(seeds.iter().map(|other| format!("{seed}{other}")));
    }
    texts
}

/// Every text of one or two of the first characters of an alphabet.
pub(super) fn short_texts(alphabet: &[char]) -> impl Iterator<Item = String> {
    let first = &alphabet[..alphabet.len().min(SHORT_TEXT_CHARACTERS)];
    let pairs = first.iter().flat_map(|one| first.iter().map(move |other| format!("{one}{other}")));
    first.iter().map(char::to_string).chain(pairs)
}

/// Seeded choices. The seed 0 always takes the first.
struct Draw {
    seed: u64,
    /// While the text is shorter, each repeat goes on as far as it may.
    until: usize,
}

impl Draw {
    fn below(&mut self, count: usize) -> usize {
        self.seed = self.seed.wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29);
        (self.seed % count.max(1) as u64) as usize
    }

    fn text(mut self, tree: &Hir) -> String {
        let mut text = String::new();
        self.add(tree, &mut text);
        text
    }

    fn add(&mut self, tree: &Hir, text: &mut String) {
        match tree.kind() {
            _ if text.len() > MAX_DRAWN_BYTES => {}
            HirKind::Literal(literal) => *text += &String::from_utf8_lossy(&literal.0),
            HirKind::Class(Class::Unicode(class)) => {
                let has =
                    |c: &char| class.iter().any(|range| (range.start()..=range.end()).contains(c));
                let mut options = Vec::from_iter(plain_characters().filter(has));
                options.extend(class.iter().map(|range| range.start()).take(1));
                text.extend(options.get(self.below(options.len())));
            }
            HirKind::Repetition(repetition) => {
                let most = repetition.max.unwrap_or(repetition.min + 3);
                let count = [repetition.min, most.min(repetition.min + 1), most][self.below(3)];
                for round in 0..repetition.max.unwrap_or(u32::MAX) {
                    let before = text.len();
                    if round >= count && before >= self.until {
                        break;
                    }
                    self.add(&repetition.sub, text);
                    if text.len() == before {
                        break;
                    }
                }
            }
            // Any other group is a look-around, which takes no text.
            HirKind::Capture(group)
                if group.name.as_ref().is_some_and(|name| name.starts_with("group")) =>
            {
                self.add(&group.sub, text)
            }
            HirKind::Concat(parts) => parts.iter().for_each(|part| self.add(part, text)),
            HirKind::Alternation(branches) => {
                let chosen = self.below(branches.len());
                self.add(&branches[chosen], text)
            }
            _ => {}
        }
    }
}
