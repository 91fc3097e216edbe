//! Finds the subschemas that describe a value, which may be half typed or not there yet.

use plugspec_runtime::support::{Judge, Node, are_equal};

use crate::loaded::LoadedSchema;
use crate::model::{Conditional, Id, Model, ROOT, Schema, Types, Union};

/// How surely a subschema applies.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Force {
    /// A value that fails it gets a warning.
    Advice,
    /// It is one of several branches that are still open.
    Possible,
    Certain,
}

/// A value of a manifest, with what its schema says of it.
#[derive(Clone)]
pub struct Place<'a> {
    pub(super) schema: &'a LoadedSchema,
    /// `None` if it is absent or being typed, so that it rules no branch out.
    pub(super) node: Option<Node<'a>>,
    /// The types that it is taken to have.
    kind: Types,
    /// The key or value that is being typed, anywhere in the manifest.
    typed: Option<Node<'a>>,
    /// The subschemas that those of its container give it.
    pub(super) stated: Vec<(Id, Force)>,
    /// Those, and all that they lead to for the same value, the most specific first.
    all: Vec<(Id, Force)>,
    /// What stands under the same keys in the schema's first example.
    pub(super) example: Option<Node<'a>>,
}

impl<'a> Place<'a> {
    /// The whole of a manifest that is not there yet.
    pub(crate) fn root(schema: &'a LoadedSchema) -> Self {
        let (stated, example) =
            (vec![(ROOT, Force::Certain)], schema.model()[ROOT].examples().next());
        Self { schema, node: None, kind: Types::ALL, typed: None, stated, all: Vec::new(), example }
            .holding(None)
    }

    /// The place of `node`. What is `typed` is about to change, so it decides nothing.
    pub(crate) fn of(schema: &'a LoadedSchema, node: Node<'a>, typed: Option<Node<'a>>) -> Self {
        let root = Self { typed, ..Self::root(schema) }.holding(Some(node.root()));
        node.lineage().into_iter().skip(1).fold(root, |place, (position, step)| match step.key() {
            Some(key) => place.under(key.name()).holding(Some(step)),
            None => place.at(position).holding(Some(step)),
        })
    }

    /// The place of one of its members, whether that is there or not.
    pub fn member(&self, key: &str) -> Self {
        self.under(key).holding(self.node.and_then(|object| object.get(key)))
    }

    /// The place of one of its items, whether that is there or not.
    pub fn item(&self, position: usize) -> Self {
        self.at(position).holding(self.node.and_then(|list| list.items().nth(position)))
    }

    /// The same place, for a new value of these types.
    pub fn for_new(&self, kind: Types) -> Self {
        Self { node: None, kind, ..self.clone() }.expanded()
    }

    /// The same place, once `branch` has been chosen.
    pub(super) fn taking(&self, branch: Id) -> Self {
        let mut chosen = self.clone();
        chosen.stated.push((branch, Force::Certain));
        chosen.expanded()
    }

    /// The place of its keys, as values.
    pub fn names(&self) -> Self {
        self.inner(None, |schema| Vec::from_iter(schema.property_names)).holding(None)
    }

    pub(super) fn model(&self) -> &'a Model<'a> {
        self.schema.model()
    }

    /// The subschemas that apply with at least this force.
    pub(super) fn ids(&self, least: Force) -> impl Iterator<Item = Id> + Clone {
        self.all.iter().filter(move |(_, force)| *force >= least).map(|(id, _)| *id)
    }

    pub(super) fn schemas(&self, least: Force) -> impl Iterator<Item = &'a Schema<'a>> + Clone {
        self.ids(least).map(|id| &self.model()[id])
    }

    /// The stated subschemas of exactly this force.
    pub(super) fn stated_as(&self, wanted: Force) -> impl Iterator<Item = Id> + Clone {
        self.stated.iter().filter(move |(_, force)| *force == wanted).map(|(id, _)| *id)
    }

    /// The types that a valid value can have, or more.
    pub fn types(&self) -> Types {
        let of = |id| {
            let expected = self.model()[id].expected.map(|expected| self.model().types(expected));
            self.model().types(id) & expected.unwrap_or(Types::ALL)
        };
        let possible = self.stated_as(Force::Possible).map(of).reduce(|all, one| all | one);
        self.stated_as(Force::Certain)
            .map(of)
            .fold(possible.unwrap_or(Types::ALL), |all, one| all & one)
    }

    /// Whether the standard keywords allow `value` here.
    pub fn accepts(&self, value: Node) -> bool {
        let accepts = |id| self.schema.interpreter.accepts(id, value);
        let mut possible = self.stated_as(Force::Possible).peekable();
        self.stated_as(Force::Certain).all(accepts)
            && (possible.peek().is_none() || possible.any(accepts))
    }

    fn under(&self, key: &str) -> Self {
        self.inner(self.example.and_then(|example| example.get(key)), |schema| {
            let matched = schema.pattern_properties.iter().filter(|(source, _)| {
                // Each judge comes with a new budget of steps.
                Judge::aside(|judge| self.schema.plan().pattern(source).is_match(judge, key))
            });
            let own =
                Vec::from_iter(schema.property(key).into_iter().chain(matched.map(|(_, id)| *id)));
            if own.is_empty() { Vec::from_iter(schema.additional_properties) } else { own }
        })
    }

    fn at(&self, position: usize) -> Self {
        self.inner(None, |schema| {
            Vec::from_iter(schema.prefix_items.get(position).copied().or(schema.items))
        })
    }

    /// A place inside this one, which is yet to be told what it holds.
    fn inner(&self, example: Option<Node<'a>>, children: impl Fn(&Schema) -> Vec<Id>) -> Self {
        let with_force = |(id, force): &(Id, Force)| {
            let force = *force;
            children(&self.model()[*id]).into_iter().map(move |child| (child, force))
        };
        let stated = self.all.iter().flat_map(with_force).collect();
        Self { stated, all: Vec::new(), example, ..*self }
    }

    fn holding(self, node: Option<Node<'a>>) -> Self {
        let node = node.filter(|node| Some(*node) != self.typed);
        Self { node, kind: node.map_or(Types::ALL, Types::of), ..self }.expanded()
    }

    fn expanded(mut self) -> Self {
        self.all.clear();
        for (id, force) in self.stated.clone() {
            self.expand(id, force);
        }
        self
    }

    fn expand(&mut self, id: Id, force: Force) {
        match self.all.iter_mut().find(|(known, _)| *known == id) {
            Some((_, known)) if *known >= force => return,
            Some((_, known)) => *known = force,
            None => self.all.push((id, force)),
        }
        let schema = &self.model()[id];
        let is_triggered = |key: &str| self.node.is_some_and(|object| object.has(key));
        let dependents = schema.dependent_schemas.iter().filter(|(key, _)| is_triggered(key));
        let sure = schema.parts().chain(dependents.map(|(_, id)| *id)).chain(schema.expected);
        let mut next = Vec::from_iter(sure.map(|part| (part, force)));
        for union in &schema.unions {
            let open = self.open_branches(union);
            let force = if open.len() == 1 { force } else { force.min(Force::Possible) };
            next.extend(open.into_iter().map(|branch| (branch, force)));
        }
        next.extend(schema.conditional.into_iter().flat_map(|one| self.outcomes(one, force)));
        next.extend(schema.warnings.iter().map(|warning| (*warning, Force::Advice)));
        for (part, force) in next {
            crate::stack::grown(|| self.expand(part, force));
        }
    }

    fn outcomes(&self, conditional: Conditional, force: Force) -> Vec<(Id, Force)> {
        let Conditional { test, then, otherwise } = conditional;
        let is_tested = |key: Node| {
            self.model()
                .onlookers(test)
                .into_iter()
                .any(|id| self.model()[id].property(key.name()).is_some())
        };
        match self.node.filter(|_| !self.key_of_typed().is_some_and(is_tested)) {
            Some(node) => {
                let outcome =
                    if self.schema.interpreter.accepts(test, node) { then } else { otherwise };
                Vec::from_iter(outcome.map(|id| (id, force)))
            }
            None => then
                .into_iter()
                .chain(otherwise)
                .map(|id| (id, force.min(Force::Possible)))
                .collect(),
        }
    }

    /// Its key whose value is being typed.
    fn key_of_typed(&self) -> Option<Node<'a>> {
        let typed = self.typed?;
        self.node?.members().find(|(_, value)| *value == typed).map(|(key, _)| key)
    }

    /// The branches that the value may take. A test that none passes tells nothing.
    pub(super) fn open_branches(&self, union: &Union) -> Vec<Id> {
        let mut open = self.model().fitting(&union.branches, self.kind);
        let mut narrow = |fits: &dyn Fn(Id) -> bool| {
            let fitting =
                Vec::from_iter(open.iter().copied().filter(|id| open.len() > 1 && fits(*id)));
            if !fitting.is_empty() {
                open = fitting;
            }
        };
        narrow(&|branch| self.stated_as(Force::Certain).any(|chosen| chosen == branch));
        if let Some(node) = self.node {
            narrow(&|branch| !self.contradicts(branch, node));
            // Whoever changes a tag has yet to change the keys that go with it.
            if self.key_of_typed().is_none() {
                narrow(&|branch| !self.is_closed_to(branch, node));
            }
            if self.typed.is_none() {
                narrow(&|branch| self.schema.interpreter.accepts(branch, node));
            }
        }
        open
    }

    /// Whether a member of `object` is none of the constants that the branch has for it.
    fn contradicts(&self, branch: Id, object: Node) -> bool {
        let model = self.model();
        let properties = model.conjuncts(branch).into_iter().flat_map(|id| &model[id].properties);
        let mut given = properties
            .filter_map(|(key, id)| Some((object.get(key)?, model[*id].constants.as_ref()?)));
        given.any(|(value, constants)| {
            Some(value) != self.typed && !constants.iter().any(|one| are_equal(value, one.value))
        })
    }

    /// Whether the branch forbids one of the keys of `object`.
    fn is_closed_to(&self, branch: Id, object: Node) -> bool {
        let model = self.model();
        let mut closed =
            model.conjuncts(branch).into_iter().map(|id| &model[id]).filter(|schema| {
                schema.pattern_properties.is_empty()
                    && schema.additional_properties.is_some_and(|rest| model[rest].never)
            });
        closed.any(|schema| {
            let mut keys = object.own_members().map(|(key, _)| key);
            keys.any(|key| Some(key) != self.typed && schema.property(key.name()).is_none())
        })
    }
}
