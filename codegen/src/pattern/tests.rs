use regex_automata::Input;
use regex_automata::dfa::{Automaton, dense};

use super::*;

const ATOMS: &str = r"a a a b b é 😀 - _ . ^ $ \d \w \W \s \S \b \B \. \_ \z \t \0 \cJ \x61 \u00e9
    \u{1F600} \p{L} \P{Lu} \p{Script=Latin} { } ] {,2} [ab] [^a] [] [^] [^\s-] [+--a-c-e] [[&&~]
    [\w-.] [\d-a-z] [a-\d] [\b] [\p{L}1] \1 \1 \2 \141 \ud83d\ude00";
const OPENINGS: [&str; 7] = ["(", "(?:", "(?<name>", "(?=", "(?!", "(?<=", "(?<!"];
const REPEATS: [&str; 7] = ["*", "+", "?", "+?", "{2}", "{0,2}", "{2,}"];
const LETTERS: &str = "aaaabbbAdz1١é😀-_.,{}][& \n\r\t\0\u{8}\u{85}\u{2028}";

fn random_pattern(random: &mut fastrand::Rng, depth: u8) -> String {
    let atoms: Vec<_> = ATOMS.split_whitespace().collect();
    let mut pattern = String::new();
    for _ in 0..random.usize(1..4) {
        pattern += &match random.u8(..8) {
            0..3 if depth > 0 => {
                let opening = random.choice(OPENINGS).unwrap();
                format!("{opening}{})", random_pattern(random, depth - 1))
            }
            _ => random.choice(&atoms).unwrap().to_string(),
        };
        pattern += match random.u8(..8) {
            0 | 1 => random.choice(REPEATS).unwrap(),
            2 => "|",
            _ => "",
        };
    }
    pattern
}

#[test]
fn matching_agrees_with_a_browsers_engine() {
    Judge::aside(|judge| {
        // After so much work, every match of this check remembers its moves.
        let costly = LazyPattern::new("", "b{16000}");
        (0..110).for_each(|_| _ = judge.matches(&costly, ""));
        compare_random_patterns(judge);
    });
}

fn compare_random_patterns(remembering: &mut Judge) {
    let (mut random, letters) = (fastrand::Rng::with_seed(1), Vec::from_iter(LETTERS.chars()));
    let mut verdicts = [0, 0];
    // A pattern must outlive the judge that has matched it.
    let mut patterns = Vec::with_capacity(2400);
    for round in 0..2400 {
        let mut pattern = random_pattern(&mut random, 2);
        if round >= 2000 {
            let [wanted, banned, rest] = [(); 3].map(|()| random_pattern(&mut random, 0));
            pattern = [format!("^(?={wanted})(?!{banned})"), format!("^(?!{banned})(?:{rest})")]
                [round % 2]
                .clone();
        }
        // Outside Unicode mode, a braced escape is left to the reference itself.
        let is_ours =
            |flags: &&str| *flags == "u" || !(pattern.contains(r"\u{") || pattern.contains(r"\ud"));
        let Some(flags) = flags(&pattern).ok().filter(is_ours) else { continue };
        let reference = regress::Regex::with_flags(&pattern, flags).unwrap();
        let lazy = &*patterns.push_mut(LazyPattern::owning(pattern.clone(), translated(&pattern)));
        let table = Table::new(lazy.tree().unwrap(), false);
        for _ in 0..30 {
            let text: String =
                (0..random.usize(..6)).map(|_| random.choice(&letters).unwrap()).collect();
            let with_memo = remembering.matches(lazy, &text);
            let expected = reference.find(&text).is_some();
            let without_memo = Judge::aside(|judge| judge.matches(lazy, &text));
            assert_eq!([without_memo, with_memo], [expected; 2], "{pattern} on {text:?}");
            assert!(
                table.iter().all(|table| table.is_match(&text) == expected),
                "{pattern} on {text:?}"
            );
            verdicts[usize::from(expected)] += 1;
        }
    }
    assert!(verdicts.iter().all(|count| *count > 10_000), "{verdicts:?}");
}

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
        let ours = dense::DFA::new(&translate::translate(pattern, true).unwrap()).unwrap();
        let reference = regress::Regex::with_flags(pattern, "u").unwrap();
        for text in texts {
            let found = ours.try_search_fwd(&Input::new(text)).unwrap().is_some();
            assert_eq!(found, reference.find(text).is_some(), "{pattern} on {text:?}");
        }
    }
}

#[test]
fn each_pattern_gets_the_cheapest_exact_matcher() {
    for (name, patterns) in [
        (
            "Table",
            &["^a+$", "(?i:a)", r"\bx", "^(?!-)(?=.*a)[a-z-]+$", r"^([a-z\_]+)*$", r"^[\w-.]+{x}$"]
                [..],
        ),
        ("Simulator", &["(?=a)", "(?<!a)b", r"\Bx", r"^\p{L}+$", r"^(\w+ ?){1,300}$"]),
        ("Backtracker", &[r"(a)\1", r"(?<n>a)\k<n>", "^a{0,1000000}$", "^a{0,4000000000}$"]),
    ] {
        for pattern in patterns {
            let chosen = match Matcher::of(pattern) {
                Matcher::Table(_) => "Table",
                Matcher::Lazy(_) if backtracks(pattern) => "Backtracker",
                Matcher::Lazy(_) => "Simulator",
            };
            assert_eq!(chosen, name, "{pattern}");
        }
    }
}

#[test]
fn long_text_does_not_spend_the_budget_on_a_counted_repeat() {
    let source = r"[a-z]{1,255}\.js$";
    let pattern = LazyPattern::owning(source.to_owned(), translated(source));
    let name = "a".repeat(500_000);
    Judge::aside(|judge| {
        assert!(!judge.matches(&pattern, &format!("{name}.ts")));
        assert!(judge.matches(&pattern, &format!("{name}.js")));
    });
}

#[test]
fn no_character_of_a_text_is_a_surrogate() {
    for property in ["Cs", "Surrogate", "gc=Cs", "General_Category=Surrogate"] {
        for (class, expected) in
            [(r"\p{X}", false), (r"\P{X}", true), (r"[^\p{Cc}\p{X}]", true), (r"[^\P{X}]", false)]
        {
            let source = class.replace('X', property);
            assert_eq!(obstacle(&source), None, "{source}");
            let is_match = Judge::aside(|judge| Pattern::new(&source).is_match(judge, "x"));
            assert_eq!(is_match, expected, "{class} with {property}");
        }
    }
}
