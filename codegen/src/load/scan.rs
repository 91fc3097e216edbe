//! One walk over a file: it registers URLs and anchors, and checks each standard keyword's value.

use plugspec_runtime::Syntax;
use plugspec_runtime::internal::{Node, Reading, listing, nearest, quoted};
use plugspec_runtime::support::{Number, Types, all_distinct};

use super::vocabulary::{Argument, Group, standard};
use super::{Location, Sources, Vocabulary, meta_schema};
use crate::error::Problem;
use crate::keywords::is_namesake;
use crate::options::Dialect;

/// What a subschema inherits from those around it.
#[derive(Clone, Copy)]
struct Surroundings {
    resource: usize,
    /// Not under a keyword that the dialect lacks, where anything may stand.
    is_strict: bool,
}

impl<'s> Sources<'s> {
    pub(super) fn scan_file(&mut self, resource: usize) {
        let root = self.resources[resource].root;
        if let Some(vocabulary) = self.stated_vocabulary(root, resource) {
            self.resources[resource].vocabulary = vocabulary;
        }
        if self.errors.is_empty() {
            self.scan_target(root, resource);
        }
    }

    /// Scans what a reference leads to, which may stand under any keyword.
    pub(super) fn scan_target(&mut self, at: Location<'s>, resource: usize) {
        if self.scanned.insert(at) {
            self.scan(at, Surroundings { resource, is_strict: true });
        }
    }

    fn scan(&mut self, at: Location<'s>, mut around: Surroundings) {
        if !at.node.is_object() {
            if around.is_strict && !at.node.is_boolean() {
                self.errors.push(malformed(at, "a schema: an object, `true` or `false`"));
            }
            return;
        }
        around.resource = self.register_id(at, around.resource);
        let vocabulary = self.resources[around.resource].vocabulary;
        let mut is_extended = false;
        for (key, value) in at.node.members() {
            let (name, place) = (key.name(), at.with(value));
            match standard(name) {
                Some(keyword)
                    if keyword.group == Group::Annotation && vocabulary.includes(keyword) =>
                {
                    let wanted = lack(keyword.argument, value).filter(|_| around.is_strict);
                    self.warnings
                        .extend(wanted.map(|wanted| misfit(place, keyword.argument, wanted)));
                }
                Some(keyword) if vocabulary.includes(keyword) => {
                    self.register_anchor(name, at, value, around.resource);
                    self.scan_value(keyword.argument, place, vocabulary, around);
                }
                Some(_) if name == "$defs" => {
                    self.scan_all(place, Surroundings { is_strict: false, ..around });
                }
                None if is_ours(name) && !is_namesake(name, value) => {
                    is_extended = true;
                    if matches!(name, "x-warn" | "x-refuse") {
                        self.scan_all(place, around);
                    } else if name == "x-expect" {
                        self.scan(place, around);
                    }
                }
                _ if around.is_strict => {
                    self.unknown_keywords.entry(name).or_default().push(at.with(key));
                }
                _ => {}
            }
        }
        if is_extended && around.is_strict {
            self.extended.push(at);
            self.has_extensions = true;
        }
    }

    fn scan_all(&mut self, container: Location<'s>, around: Surroundings) {
        container.node.children().for_each(|child| self.scan(container.with(child), around));
    }

    fn scan_value(
        &mut self,
        argument: Argument,
        at: Location<'s>,
        vocabulary: Vocabulary,
        around: Surroundings,
    ) {
        let node = at.node;
        let argument = match argument {
            Argument::Items if node.is_array() && vocabulary.dialect == Dialect::Draft2020_12 => {
                let help = "call it `prefixItems`, or name the schema's draft in `$schema`";
                let problem = at.problem("in draft 2020-12, `items` cannot be a list", help);
                let problem = node
                    .key()
                    .into_iter()
                    .fold(problem, |problem, key| problem.writing(key, "prefixItems"));
                return self.errors.extend(around.is_strict.then_some(problem));
            }
            Argument::Items if node.is_array() => Argument::Schemas,
            Argument::ExclusiveBound if vocabulary.dialect == Dialect::Draft4 => Argument::Flag,
            argument => argument,
        };
        if let Some(wanted) = lack(argument, node) {
            return self.errors.extend(around.is_strict.then(|| misfit(at, argument, wanted)));
        }
        match argument {
            Argument::Schema | Argument::Items => self.scan(at, around),
            Argument::Schemas => self.scan_all(at, around),
            Argument::SchemasByKey => {
                let holds_definitions = node.key().is_some_and(|key| key.name() != "properties");
                if around.is_strict && holds_definitions {
                    self.scanned.extend(node.children().map(|child| at.with(child)));
                }
                self.scan_all(at, around);
            }
            Argument::KeysByKey | Argument::Dependencies => {
                for child in node.children() {
                    let lists_keys = argument == Argument::KeysByKey || child.is_array();
                    let argument = if lists_keys { Argument::Keys } else { Argument::Schema };
                    self.scan_value(argument, at.with(child), vocabulary, around);
                }
            }
            Argument::Types if around.is_strict => self.check_type_names(at),
            _ => {}
        }
    }

    fn check_type_names(&mut self, at: Location<'s>) {
        let known = Types::NAMES.map(|(name, _)| name);
        for name in at.node.items().chain(at.node.is_string().then_some(at.node)) {
            let written = name.as_str().unwrap_or_default();
            if !known.contains(&written) {
                let help = format!("use {}", listing(known.map(quoted), "or"));
                let problem =
                    at.with(name).problem(format!("{} is not a type", quoted(written)), help);
                self.errors.push(problem.suggesting(name, written, nearest(written, known)));
            }
        }
    }

    /// Gives the resource that the subschema's own keywords belong to.
    fn register_id(&mut self, at: Location<'s>, resource: usize) -> usize {
        let vocabulary = self.resources[resource].vocabulary;
        let Some(written) = at.node.get(vocabulary.id_keyword()) else { return resource };
        let is_root = self.resources[resource].root == at;
        let is_ignored = vocabulary.is_legacy() && at.node.has("$ref");
        let Some(id) = written.as_str() else { return resource };
        let (address, anchor) = id.split_once('#').unwrap_or((id, ""));
        let mut own = resource;
        if !address.is_empty() {
            match self.resources[resource].url.join(address) {
                Ok(url) if is_root => {
                    self.by_url.insert(url.clone(), resource);
                    if !is_ignored {
                        self.resources[resource].url = url;
                    }
                }
                _ if is_ignored => {}
                Ok(url) if url == self.resources[resource].url => {}
                Ok(url) => {
                    own = self.by_root.get(&at).copied().unwrap_or_else(|| {
                        let stated = self.stated_vocabulary(at, resource);
                        self.add_resource(url, at, stated.unwrap_or(vocabulary))
                    });
                }
                Err(error) => {
                    let message = format!("this is no URI: {error}");
                    self.errors.push(at.with(written).problem(message, "correct it"));
                }
            }
        }
        if !anchor.is_empty() && !anchor.starts_with('/') && !is_ignored {
            self.anchors.insert((own, anchor.to_owned()), at);
        }
        own
    }

    fn register_anchor(&mut self, keyword: &str, at: Location<'s>, value: Node<'s>, owner: usize) {
        if !keyword.starts_with('$') {
            return;
        }
        let resource = &mut self.resources[owner];
        let dynamic_name = match (keyword, value.as_str()) {
            ("$anchor" | "$dynamicAnchor", Some(name)) => {
                self.anchors.insert((owner, name.to_owned()), at);
                (keyword == "$dynamicAnchor").then_some(name)
            }
            ("$recursiveAnchor", _) if value.as_bool() == Some(true) && resource.root == at => {
                Some("")
            }
            _ => None,
        };
        let anchor = dynamic_name.map(|name| (name, at));
        let anchor = anchor.filter(|anchor| !resource.dynamic_anchors.contains(anchor));
        resource.dynamic_anchors.extend(anchor);
    }
}

fn is_ours(keyword: &str) -> bool {
    keyword.starts_with("x-") && meta_schema().get("properties").is_some_and(|all| all.has(keyword))
}

/// What a value should be, if it is not.
fn lack(argument: Argument, node: Node) -> Option<&'static str> {
    let is_filled_list = node.items().next().is_some();
    let (fits, wanted) = match argument {
        Argument::Any | Argument::Schema | Argument::Items => return None,
        Argument::Text => (node.is_string(), "a string"),
        Argument::Flag => (node.is_boolean(), "`true` or `false`"),
        Argument::Number | Argument::ExclusiveBound => (node.is_number(), "a number"),
        Argument::Positive => (node.as_number() > Some(Number::Int(0)), "a number above 0"),
        Argument::Count => (node.as_integer() >= Some(Number::Int(0)), "an integer of at least 0"),
        Argument::List => (node.is_array(), "a list"),
        Argument::Schemas => (is_filled_list, "a list of at least one schema"),
        Argument::Types => (
            node.is_string() || (is_filled_list && all_distinct(node)),
            "the name of a type, or a list of different ones",
        ),
        Argument::Keys => (
            node.is_array() && node.items().all(Node::is_string) && all_distinct(node),
            "a list of different keys",
        ),
        Argument::Object
        | Argument::KeysByKey
        | Argument::SchemasByKey
        | Argument::Dependencies => (node.is_object(), "an object"),
    };
    (!fits).then_some(wanted)
}

fn malformed(at: Location, wanted: &str) -> Problem {
    let subject = at.node.key().map_or("this".to_owned(), |key| quoted(key.name()));
    at.problem(format!("{subject} must be {wanted}"), "the meta-schema does not allow this value")
}

/// As [`malformed`], with a fix for a number or a boolean that is in quotes.
fn misfit(at: Location, argument: Argument, wanted: &str) -> Problem {
    let is_quoted = at.node.as_str().is_some_and(|text| {
        let bare = Reading::new(text.as_bytes(), Syntax::Json);
        bare.damage().is_valid() && lack(argument, bare.root()).is_none()
    });
    let problem = malformed(at, wanted);
    match is_quoted {
        true => {
            Problem { help: "write it without quotes".to_owned(), ..problem }.unquoting(at.node)
        }
        false => problem,
    }
}

/// Whether `value` is what draft-07 asks for under `keyword`, if it asks for anything.
pub(crate) fn fits_draft_7(keyword: &str, value: Node) -> bool {
    let known = standard(keyword).filter(|known| Vocabulary::of(Dialect::Draft7).includes(*known));
    known.is_none_or(|keyword| lack(keyword.argument, value).is_none())
}
