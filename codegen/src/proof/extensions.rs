//! The `x-` keywords as formulas. Most are opaque, with a guess at what would break them.

use plugspec_runtime::support::{Compare, Keyword, Number, Operand, Order, Step, Types, Unique};

use super::formula::{Formula, Formulas, Measure, Term};
use super::sample::Sample;
use crate::model::Schema;

pub(super) fn opaque(
    formulas: &mut Formulas,
    about: Types,
    text: &str,
    breach: Formula,
) -> Formula {
    let [applies, holds] =
        [formulas.is(about), formulas.of(Term::Opaque { text: text.into(), breach })];
    formulas.implies(applies, holds)
}

pub(super) fn of_extension(formulas: &mut Formulas, schema: &Schema, keyword: &str) -> Formula {
    let (about, breach) = match keyword {
        "x-max-utf16-length" => {
            let most = schema.x.max_utf16_length.unwrap_or_default();
            return !formulas.of(Term::AtLeast(Measure::Utf16Units, most.saturating_add(1)));
        }
        "x-path" => (Types::STRING, Some(formulas.among_texts(["/a"]))),
        "x-string" => (Types::STRING, Some(formulas.among_texts(["[ {"]))),
        "x-json" => (Types::STRING, Some(!formulas.among_texts(["{}"]))),
        _ => {
            let guess = schema.x.claims.iter().find_map(|claim| match (keyword, claim) {
                ("x-unique", Keyword::Unique(unique)) => repeating(formulas, unique),
                ("x-compare", Keyword::Compare(compare)) => off_its_bound(formulas, compare),
                ("x-reference", Keyword::Reference(reference)) => {
                    let unknown = formulas.among_texts(["unknown"]);
                    formulas.selects(reference.from, unknown)
                }
                _ => None,
            });
            (Types::ALL, guess)
        }
    };
    let written = schema.get(keyword).map_or(Sample::Null, Sample::of);
    opaque(formulas, about, &format!("{keyword} {written}"), breach.unwrap_or(Formula::FALSE))
}

fn repeating(formulas: &mut Formulas, unique: &Unique) -> Option<Formula> {
    let [list @ .., Step::Each] = unique.each else { return None };
    let keys =
        Vec::from_iter(unique.by.iter().filter_map(|column| Some(formulas.has(column.key?))));
    let has_keys = formulas.all(keys);
    let parts = [formulas.of(Term::Repeats), formulas.each_item(0, has_keys)];
    let repeats = formulas.all(parts);
    formulas.selects(list, repeats)
}

/// A value that equals its bound certainly keeps to it.
fn off_its_bound(formulas: &mut Formulas, compare: &Compare) -> Option<Formula> {
    let Operand::Constant(bound) = compare.at_least.or(compare.at_most)? else { return None };
    let bound = match compare.order {
        Order::Number => Sample::number(Number::parse(bound)),
        Order::Version | Order::Pep440 => Sample::text(bound),
    };
    let is_other = !formulas.among([bound]);
    formulas.selects(compare.value, is_other)
}
