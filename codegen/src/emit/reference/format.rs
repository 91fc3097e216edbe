//! A format's page, up to its rules.

use std::fmt::Write;

use plugspec_runtime::internal::{Action, Archives, BackEnd, Facts, Selector, Step, listing, size};
use plugspec_runtime::support::{JsonText, Migration};

use super::table::{code, table};
use crate::emit::claim_words::globs;
use crate::emit::prose::{cell, inline, markdown};
use crate::emit::words::{Words, joined, sentence, span};
use crate::model::{Id, Model, ROOT, Types};
use crate::shape::{
    Alternative, Body, Choice, Field, NamedType, Presence, Record, Shape, Shapes, TaggedUnion,
};

struct Page<'m> {
    model: &'m Model<'m>,
    shapes: &'m Shapes<'m>,
    words: Words<'m>,
}

/// Which files are the plugin, and where it lies among others.
fn package_notes(facts: &Facts) -> String {
    let names = |names: &[&str]| listing(names.iter().map(code), "and");
    let mut notes = String::new();
    if let Some(only) = facts.package.only {
        let besides =
            if only.is_empty() { String::new() } else { format!(", and {}", names(only)) };
        notes += &format!("\nPacking and installing take only the declared files{besides}.\n");
    }
    if !facts.package.left_out.is_empty() {
        let left_out = names(facts.package.left_out);
        notes += &format!("\nPacking and installing leave out {left_out}, unless declared.\n");
    }
    if !facts.package.ignore.is_empty() {
        let ignored = inline(&globs(facts.package.ignore, "or"));
        notes += &format!(
            "\nPacking and installing leave out what matches {ignored}, unless declared.\n"
        );
    }
    if let Some(BackEnd { projects, libraries, folder, .. }) = facts.package.back_end {
        notes += &format!(
            "\n`pack --target` takes a library from the first Cargo project in {}. It stores that in {}, and names it alone under {}.\n",
            listing(projects.iter().map(code), "or"),
            code(folder),
            code(libraries)
        );
    }
    if facts.registry.depth > 1 {
        notes +=
            &format!("\nIn a registry, each plugin lies {} levels deep.\n", facts.registry.depth);
    }
    if facts.registry.keeps_versions {
        notes += "\nThe host keeps several versions of a plugin side by side.\n";
    }
    notes
}

/// What a catalogue's entries are held to.
fn catalogue_notes(archives: &Archives) -> String {
    let spelled = |selector: Selector| code(Step::spell_all(selector));
    let compared = [archives.size, archives.sha256]
        .into_iter()
        .chain(archives.same.iter().map(|(own, _)| *own));
    let mut notes = format!(
        "\nThis is a catalogue. If the archive that {} names lies beside it, `check` compares {} with that archive.\n",
        spelled(archives.url),
        listing(compared.map(spelled), "and")
    );
    if let Some(signing) = archives.signature {
        notes += &format!(
            "\n{} signs a JSON object without spaces, whose keys are {} in this order.\n",
            code(signing.value),
            listing(signing.over.iter().map(|(key, _)| code(key)), "and")
        );
    }
    notes
}

pub(crate) fn format_page<'m>(model: &'m Model<'m>, shapes: &'m Shapes<'m>) -> String {
    let (facts, root) = (&model.facts, &model[ROOT]);
    let mut out = format!("# {}\n\n", inline(root.title().unwrap_or(facts.id)));
    root.description().iter().for_each(|text| out += &format!("{}\n\n", markdown(text)));
    let archives = facts.package.extensions.iter().map(|extension| code(format!(".{extension}")));
    let row = vec![
        code(facts.id),
        facts.file_names.iter().map(code).collect::<Vec<_>>().join(", "),
        [if facts.archives.is_some() { "none" } else { "folder" }.to_owned()]
            .into_iter()
            .chain(archives)
            .collect::<Vec<_>>()
            .join(", "),
        size(facts.reader.max_bytes as u64),
        facts.version.to_string(),
    ];
    out += &table(
        &["Format id", "File", "Package", "Largest manifest", "Revision"],
        [row].into_iter(),
    );
    out += &package_notes(facts);
    out.extend(facts.archives.as_ref().map(catalogue_notes));
    let syntax = facts.main_syntax();
    if let Some(Ok(text)) = root.examples().last().map(|example| syntax.write(&example.to_value()))
    {
        let _ = write!(out, "\n```{}\n{text}```\n", syntax.id());
    }
    let page = Page { model, shapes, words: Words::new(model, shapes) };
    out.extend(shapes.named.iter().map(|named| page.section(named)));
    if !facts.releases.is_empty() {
        let rows = facts.releases.iter().map(|(name, about)| vec![code(name), cell(about)]);
        out += &format!(
            "\n## Releases of the host\n\n{}",
            table(&["`--host-release`", "Which it is"], rows)
        );
    }
    out + &migrations(facts)
}

fn choice_table<'a>(heading: &str, choices: impl Iterator<Item = &'a Choice<'a>>) -> String {
    let rows = choices.map(|choice| {
        let facts =
            choice.constant.x.facts.iter().map(|(name, value)| format!(" ({name}: {value})"));
        let meaning =
            choice.constant.description.unwrap_or_default().to_owned() + &facts.collect::<String>();
        vec![choice.spellings().map(code).collect::<Vec<_>>().join(" or "), cell(&meaning)]
    });
    table(&[heading, "Meaning"], rows)
}

/// Phrases as a list of sentences.
fn notes(phrases: &[String]) -> String {
    let lines = String::from_iter(
        phrases.iter().map(|phrase| format!("- {}\n", inline(&sentence(phrase)))),
    );
    if lines.is_empty() { lines } else { format!("\n{lines}") }
}

impl Page<'_> {
    fn section(&self, named: &NamedType) -> String {
        let description = named.description.filter(|_| named.schema != ROOT);
        let description =
            description.map(|text| format!("{}\n\n", markdown(text))).unwrap_or_default();
        let ids = &named.schemas;
        let limits = |types| notes(&self.words.of_parts(&self.words.parts(ids, types), types));
        let body = match &named.body {
            Body::Record(record) => self.record(record, 0, &self.words.parts(ids, Types::OBJECT)),
            Body::Choice(choices) => choice_table("Value", choices.iter()) + &limits(Types::STRING),
            Body::Codes(choices) => choice_table("Value", choices.iter()) + &limits(Types::NUMBER),
            Body::Tuple { items, required, tail } => {
                self.tuple(named, items, *required, tail.as_ref()) + &limits(Types::ARRAY)
            }
            Body::Tagged(union) => self.tagged(union, &self.words.parts(ids, Types::OBJECT)),
            Body::Either(all) => {
                table(&["Form", "Meaning"], all.iter().map(|one| self.alternative(one)))
            }
            Body::Wrapper(shape) => {
                format!("Its type is {}.\n", self.described(ids, shape, Types::ALL))
            }
        };
        format!("\n## {}\n\n{description}{body}", named.name)
    }

    fn tuple(
        &self,
        named: &NamedType,
        items: &[Shape],
        required: usize,
        tail: Option<&Shape>,
    ) -> String {
        let schemas = || named.schemas.iter().map(|id| &self.model[*id]);
        let rows = items.iter().enumerate().map(|(position, shape)| {
            let ids =
                schemas().filter_map(|one| one.prefix_items.get(position).copied().or(one.items));
            let absent = if position < required { "**required**" } else { "" };
            vec![
                (position + 1).to_string(),
                self.described(&Vec::from_iter(ids), shape, Types::ALL),
                absent.to_owned(),
            ]
        });
        let rest = tail.map(|tail| {
            let ids =
                Vec::from_iter(schemas().filter_map(|one| one.items.or(one.unevaluated_items)));
            let item = if let Shape::List(item) = tail { item } else { tail };
            vec!["each later one".to_owned(), self.described(&ids, item, Types::ALL), String::new()]
        });
        table(&["Item", "Type", "If absent"], rows.chain(rest))
    }

    fn tagged(
        &self,
        TaggedUnion { tag, shared, variants, .. }: &TaggedUnion,
        common: &[Id],
    ) -> String {
        let mut text = choice_table(&code(tag), variants.iter().map(|(choice, _)| choice));
        if *shared > 0 {
            text += &format!(
                "\nEvery variant has:\n\n{}",
                self.fields(&variants[0].1.fields[..*shared])
            );
        }
        let keys = variants.iter().flat_map(|(_, record)| &record.fields).map(|field| field.key);
        let with_rows = Vec::from_iter(keys.chain(variants[0].1.inherited.iter().copied()));
        text += &notes(
            &[self.words.of_parts(common, Types::OBJECT), self.words.of_keys(common, &with_rows)]
                .concat(),
        );
        // Variants that have the same are told together.
        let mut groups = Vec::<(String, Vec<String>)>::new();
        for (choice, record) in variants {
            let own =
                Vec::from_iter(record.schemas.iter().copied().filter(|id| !common.contains(id)));
            let told = self.record(record, *shared, &own);
            match groups.iter_mut().find(|(known, _)| *known == told) {
                Some((_, tags)) => tags.push(code(choice.text())),
                None => groups.push((told, vec![code(choice.text())])),
            }
        }
        for (told, tags) in groups.into_iter().filter(|(told, _)| !told.is_empty()) {
            let verb = if tags.len() == 1 { "has" } else { "have" };
            text += &format!("\n{} {verb}:\n\n{}", joined(tags, "and"), told.trim_start());
        }
        text
    }

    fn alternative(&self, alternative: &Alternative) -> Vec<String> {
        let Alternative { key, shape, types, .. } = alternative;
        let of_schemas = |ids: &Vec<Id>| match key {
            Some(key) => {
                let values =
                    Vec::from_iter(ids.iter().filter_map(|id| self.model[*id].property(key)));
                format!(
                    "only the key {}: {}",
                    code(key),
                    self.described(&values, shape, Types::ALL)
                )
            }
            None => self.described(ids, shape, *types),
        };
        let mut forms = Vec::from_iter(alternative.schemas.iter().map(of_schemas));
        forms.dedup();
        let form = if forms.is_empty() { "any other type".to_owned() } else { forms.join("; or ") };
        vec![form, cell(alternative.description.unwrap_or_default())]
    }

    /// The fields after the first `skipped`, what the other keys are, and what `parts` ask besides.
    fn record(&self, record: &Record, skipped: usize, parts: &[Id]) -> String {
        let fields = &record.fields[skipped..];
        let mut text = if fields.is_empty() { String::new() } else { self.fields(fields) };
        let schemas = parts.iter().map(|id| &self.model[*id]);
        let others = schemas
            .filter_map(|schema| schema.additional_properties.or(schema.unevaluated_properties));
        let others = Vec::from_iter(
            others.filter(|id| !self.model[*id].never && !self.model[*id].is_trivial()),
        );
        match &record.rest {
            Shape::Map(_) if others.is_empty() => {}
            Shape::Map(item) => {
                text += &format!(
                    "\nAny other key holds {}.\n",
                    self.described(&others, item, Types::ALL)
                )
            }
            form => text += &format!("\nIts other keys are those of {}.\n", self.type_name(form)),
        }
        let with_rows =
            record.fields.iter().filter(|field| !field.is_conditional).map(|field| field.key);
        let with_rows = Vec::from_iter(with_rows.chain(record.inherited.iter().copied()));
        text + &notes(
            &[self.words.of_parts(parts, Types::OBJECT), self.words.of_keys(parts, &with_rows)]
                .concat(),
        )
    }

    fn fields(&self, fields: &[Field]) -> String {
        let rows = fields.iter().map(|field| {
            let absent = match &field.presence {
                Presence::Required => "**required**".to_owned(),
                Presence::Optional if field.is_conditional => "see below".to_owned(),
                Presence::Optional => String::new(),
                Presence::Default(value, _) => code(value.to_value()),
                Presence::DefaultFrom(key) => format!("its {}", code(key)),
                Presence::DefaultPosition => "its position".to_owned(),
            };
            let parts = Vec::from_iter(
                field
                    .schemas
                    .iter()
                    .flat_map(|id| self.model.conjuncts(*id))
                    .map(|id| &self.model[id]),
            );
            let is_plain = parts.iter().any(|schema| schema.x.null_is_absent);
            let shape = if is_plain { field.shape.without_null() } else { &field.shape };
            // Its limits depend on the condition, which is told with them.
            let ids = if field.is_conditional { &[][..] } else { &field.schemas };
            let mut kind = self.described(ids, shape, Types::ALL);
            if parts.iter().any(|schema| schema.deprecation().is_some()) {
                kind += ", **deprecated**";
            }
            vec![code(field.key), kind, absent, cell(field.description.unwrap_or_default())]
        });
        table(&["Key", "Type", "If absent", "Meaning"], rows)
    }

    /// The name of a shape, and what `ids` ask beyond it of the values of `types`.
    fn described(&self, ids: &[Id], shape: &Shape, types: Types) -> String {
        match cell(&self.words.beyond_for(ids, shape, types).join(", ")) {
            limits if limits.is_empty() => self.type_name(shape),
            limits if *shape == Shape::Any => limits,
            limits => format!("{}, {limits}", self.type_name(shape)),
        }
    }

    fn type_name(&self, shape: &Shape) -> String {
        match shape {
            Shape::Any => "any".into(),
            Shape::Boolean => "boolean".into(),
            Shape::Integer(_) => "integer".into(),
            Shape::Number => "number".into(),
            Shape::String => "string".into(),
            Shape::List(item) => format!("list of {}", self.type_name(item)),
            Shape::Map(item) => format!("map of {}", self.type_name(item)),
            Shape::Nullable(inner) => format!("{} or null", self.type_name(inner)),
            Shape::Named(index) => {
                let name = &self.shapes.named[*index].name;
                format!("[{name}](#{})", name.to_lowercase())
            }
        }
    }
}

fn migrations(facts: &Facts) -> String {
    let steps = Vec::from_iter(facts.migrations.iter().map(migration));
    let heading = "\n## Migrations\n\n`plugspec migrate` takes these steps in an older manifest, in this order.\n";
    if steps.is_empty() { String::new() } else { format!("{heading}{}", notes(&steps)) }
}

fn migration(migration: &Migration) -> String {
    let selector = |selector: Selector| span(Step::spell_all(selector));
    let path = |keys: Vec<&str>| span(keys.join("/"));
    let mut words = match migration.action() {
        Action::Move { from, to } if migration.rename.is_some() => {
            format!("rename {} to {}", path(from), path(to))
        }
        Action::Move { from, to } => format!("move {} to {}", path(from), path(to)),
        Action::Remove(keys) => format!("remove {}", path(keys)),
        Action::Set(keys, value) => {
            format!("set {} to {} where it is absent", path(keys), span(value.0))
        }
        Action::Replace { each, from, value } => {
            let old = from.map(|from| format!(" from {}", span(from.0))).unwrap_or_default();
            format!("change {}{old} to {}", selector(each), span(value.0))
        }
    };
    if !migration.within.is_empty() {
        words += &format!(" in {}", selector(migration.within));
    }
    let clause = |(place, JsonText(value)): &(Selector, JsonText)| match *value {
        "null" => format!("{} is absent", selector(place)),
        value => format!("{} is {}", selector(place), span(value)),
    };
    for (conjunction, condition) in [("if", migration.when), ("unless", migration.unless)] {
        if !condition.is_empty() {
            words += &format!(
                ", {conjunction} {}",
                Vec::from_iter(condition.iter().map(clause)).join(" and ")
            );
        }
    }
    words
}
