//! Integers, and choices among strings or integers.

use super::derive::{Derivation, Hint};
use super::{Body, Choice, Shape};
use crate::model::{Bound, Constant, Id, Types};

/// The narrowest first.
pub(super) const INTEGERS: [(&str, i128, i128); 6] = [
    ("u8", 0, u8::MAX as i128),
    ("u16", 0, u16::MAX as i128),
    ("u32", 0, u32::MAX as i128),
    ("i32", i32::MIN as i128, i32::MAX as i128),
    ("u64", 0, u64::MAX as i128),
    ("i64", i64::MIN as i128, i64::MAX as i128),
];

impl<'m> Derivation<'_, 'm> {
    /// The subschema that lists all the values of `types`, itself or in its branches, and those values.
    fn constants(&self, ids: &[Id], types: Types) -> Option<(Id, Vec<Constant<'m>>)> {
        let of_type = |all: &Vec<Constant<'m>>| {
            all.iter().copied().filter(|constant| types.admits(constant.value)).collect()
        };
        let listed =
            ids.iter().find_map(|id| Some((*id, of_type(self.model[*id].constants.as_ref()?))));
        let of_branch = |branch: Id| {
            let (_, mut constants) = self.constants(&self.conjuncts(&[branch], types), types)?;
            // What is said of a branch with one value is said of that value.
            if let [only] = &mut constants[..] {
                let schema = &self.model[branch];
                *only = Constant {
                    description: only.description.or(schema.description()),
                    x: schema.x,
                    title: schema.title(),
                    ..*only
                };
            }
            Some(constants)
        };
        let of_union = |id: &Id| {
            let each = |branches| {
                self.model
                    .fitting(branches, types)
                    .into_iter()
                    .map(of_branch)
                    .collect::<Option<Vec<_>>>()
            };
            self.model[*id]
                .unions
                .iter()
                .find_map(|union| Some((*id, each(&union.branches)?.concat())))
        };
        listed.or_else(|| {
            ids.iter().filter(|_| self.conventions.has_precise_types).find_map(of_union)
        })
    }

    pub(super) fn string(&mut self, ids: &[Id], hint: Hint) -> Shape {
        let Some((id, constants)) =
            self.constants(ids, Types::STRING).filter(|(_, all)| !all.is_empty())
        else {
            return Shape::String;
        };
        self.define((vec![id], Types::STRING, Vec::new()), id, hint, |this, _| {
            Body::Choice(this.choices(&constants))
        })
    }

    pub(super) fn integer(&mut self, ids: &[Id], hint: Hint) -> Shape {
        let is_code = |constant: &Constant| {
            constant
                .value
                .number_text()
                .is_some_and(|text| text != "-0" && text.parse::<i64>().is_ok())
        };
        let codes = self.constants(ids, Types::INTEGER).filter(|(_, all)| {
            self.conventions.has_precise_types && all.len() > 1 && all.iter().all(is_code)
        });
        if let Some((id, constants)) = codes {
            return self.define((vec![id], Types::INTEGER, Vec::new()), id, hint, |this, _| {
                Body::Codes(this.choices(&constants))
            });
        }
        let (mut min, mut max) = (f64::NEG_INFINITY, f64::INFINITY);
        for (bound, limit) in self.schemas(ids).flat_map(|schema| &schema.bounds) {
            match bound {
                Bound::Minimum | Bound::ExclusiveMinimum => min = min.max(limit.as_f64()),
                Bound::Maximum | Bound::ExclusiveMaximum => max = max.min(limit.as_f64()),
                Bound::MultipleOf => {}
            }
        }
        let fitting =
            INTEGERS.iter().find(|(_, low, high)| *low as f64 <= min && max <= *high as f64);
        Shape::Integer(fitting.map_or(if min >= 0.0 { "u64" } else { "i64" }, |(name, ..)| name))
    }

    fn choices(&self, constants: &[Constant<'m>]) -> Vec<Choice<'m>> {
        let is_original = |text: &str| {
            constants
                .iter()
                .any(|other| other.value.as_str() == Some(text) && other.x.alias_of.is_none())
        };
        let (mut choices, mut seen) = (Vec::new(), foldhash::HashSet::default());
        let aliases: Vec<_> = constants
            .iter()
            .filter(|constant| constant.x.alias_of.is_some_and(is_original))
            .collect();
        for constant in
            constants.iter().filter(|constant| !constant.x.alias_of.is_some_and(is_original))
        {
            let own = aliases.iter().filter(|alias| alias.x.alias_of == constant.value.as_str());
            let choice = Choice {
                name: String::new(),
                constant: *constant,
                aliases: own.filter_map(|alias| alias.value.as_str()).collect(),
            };
            choices.extend(seen.insert(choice.text().to_owned()).then_some(choice));
        }
        self.name_choices(choices.iter_mut().collect());
        choices
    }
}
