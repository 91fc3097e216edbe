//! What types, variants and fields are called.

use super::derive::{Derivation, Hint};
use super::{Choice, Field};
use crate::model::{Id, Schema, Types};
use crate::names::{Case, Names, camel, snake};

fn is_short(title: &&str) -> bool {
    title.is_ascii() && (1..=3).contains(&title.split_whitespace().count())
}

fn has_ascii_letter(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_alphabetic())
}

/// The name that a subschema's author gave it.
fn stated_name<'m>(schema: &Schema<'m>) -> Option<&'m str> {
    schema.x.name.or(schema.title().filter(is_short)).or_else(|| schema.at.definition_name())
}

impl<'m> Derivation<'_, 'm> {
    fn camel(&self, text: &str) -> String {
        if self.conventions.has_stable_names { Case::Camel.name(text) } else { camel(text) }
    }

    pub(super) fn type_name(&mut self, id: Id, is_its: bool, Hint(hinted, parent): Hint) -> String {
        let schema = &self.model[id];
        let stated = schema
            .x
            .name
            .filter(|_| self.conventions.has_stable_names)
            .or(schema.title().filter(is_short))
            .or_else(|| schema.at.definition_name())
            .filter(|_| is_its);
        let wanted = self.camel(stated.unwrap_or(hinted));
        let qualified = self
            .camel(&format!("{} {wanted}", if parent.is_empty() { "Manifest" } else { parent }));
        let is_taken = self.names.is_taken(&wanted);
        let name = self.names.claim(if is_taken { &qualified } else { &wanted });
        let rivals = self.shapes.named.iter().filter(|_| is_taken && stated.is_some());
        if let Some(rival) =
            rivals.into_iter().find(|other| other.name == wanted && other.schema != id)
        {
            let message = format!(
                "the type name `{wanted}` is also that of `#{}`",
                self.model[rival.schema].at.node.pointer()
            );
            self.shapes.notes.push(
                schema.at.problem(message, format!("this one is `{name}`; a `title` renames it")),
            );
        }
        name
    }

    pub(super) fn name_choices(&self, mut choices: Vec<&mut Choice>) {
        let mut names = Names::default();
        let source = |choice: &&mut Choice| {
            let title = choice
                .constant
                .title
                .filter(|title| is_short(title) && !has_ascii_letter(choice.text()));
            choice.constant.x.name.or(title).unwrap_or(choice.text()).to_owned()
        };
        let chosen = match self.conventions.has_stable_names {
            true => Case::Camel.distinct(
                &choices
                    .iter()
                    .map(source)
                    .collect::<Vec<_>>()
                    .iter()
                    .map(String::as_str)
                    .collect::<Vec<_>>(),
                &mut names,
            ),
            false => choices.iter().map(|choice| names.claim(&camel(choice.text()))).collect(),
        };
        choices.iter_mut().zip(chosen).for_each(|(choice, name)| choice.name = name);
    }

    /// Also gives the name of the field for the other keys, which is usually `rest`.
    pub(super) fn name_fields(&self, fields: &mut [Field<'m>], rest: &str) -> String {
        if !self.conventions.has_stable_names {
            let mut names = Names::reserving(rest);
            fields.iter_mut().for_each(|field| field.name = names.claim(&snake(field.key)));
            return rest.to_owned();
        }
        let source = |field: &Field<'m>| {
            let own = field.schemas.first().map(|id| &self.model[*id]);
            let title = own
                .and_then(Schema::title)
                .filter(|title| is_short(title) && !has_ascii_letter(field.key));
            own.and_then(|schema| schema.x.name).or(title).unwrap_or(field.key)
        };
        let mut names = Names::default();
        let chosen =
            Case::Snake.distinct(&fields.iter().map(source).collect::<Vec<_>>(), &mut names);
        fields.iter_mut().zip(chosen).for_each(|(field, name)| field.name = name);
        names.claim(&if names.is_taken(rest) { format!("{rest}_keys") } else { rest.to_owned() })
    }

    /// A list or a map by what it holds, as in "number list list".
    fn collection_name(&self, id: Id, types: Types, depth: usize) -> Option<String> {
        const DEEPEST: usize = 4;
        let content = self.schemas(&self.model.conjuncts(id)).find_map(|schema| {
            schema.items.or(schema.additional_properties).filter(|id| !self.model[*id].never)
        })?;
        let held = self.model.types(content);
        let stated = self.schemas(&self.model.conjuncts(content)).find_map(stated_name);
        let nested = || match held {
            Types::ARRAY if depth < DEEPEST => self.collection_name(content, held, depth + 1),
            _ => None,
        };
        let only_type = held.each().next().filter(|_| held.each().count() == 1);
        let name = stated
            .map(str::to_owned)
            .or_else(nested)
            .or(only_type.map(|(name, _)| name.to_owned()))?;
        Some(format!("{name} {}", if types == Types::ARRAY { "list" } else { "map" }))
    }

    /// What sets one branch of a union apart from its `rivals` of the same JSON type.
    pub(super) fn branch_name(&self, branch: Id, rivals: &[Id], types: Types) -> Option<String> {
        let (model, own) = (self.model, self.model.conjuncts(branch));
        let others = || rivals.iter().copied().filter(|rival| *rival != branch);
        let direct: Vec<_> =
            [branch].into_iter().chain(model[branch].references.iter().copied()).collect();
        let fixed = || {
            let properties = self.schemas(&own).flat_map(|schema| &schema.properties);
            properties.into_iter().find_map(|(_, id)| {
                if let [only] = model[*id].constants.as_deref()? {
                    only.value.as_str()
                } else {
                    None
                }
            })
        };
        let required = || {
            model
                .required_keys(branch)
                .into_iter()
                .find(|key| others().all(|rival| !model.requires(rival, key)))
        };
        let known = || {
            model
                .known_keys(branch)
                .iter()
                .copied()
                .find(|key| others().all(|rival| !model.known_keys(rival).contains(key)))
        };
        let of_content = || self.collection_name(branch, types, 0);
        let is_tuple =
            || self.schemas(&own).any(|schema| !schema.prefix_items.is_empty()).then_some("tuple");
        let plain = self
            .schemas(&direct)
            .find_map(stated_name)
            .or_else(fixed)
            .or_else(required)
            .or_else(known)
            .or_else(is_tuple);
        plain.map(str::to_owned).or_else(of_content)
    }
}
