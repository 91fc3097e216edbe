//! What is known where a subschema is planned.

use std::hash::{Hash, Hasher};

use plugspec_runtime::Rule;
use plugspec_runtime::support::UnknownKeys;

use super::{Check, Test};
use crate::model::{Id, Model, Types};

/// What a subschema inherits from those around it.
#[derive(Clone, Copy)]
pub(crate) struct Context {
    pub(super) rule: Option<&'static Rule>,
    pub(super) warns: bool,
    pub(super) role: Role,
}

/// Exactly one subschema of a value warns of its unknown keys.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Role {
    /// It does.
    Owner,
    /// It does not, but its children own their values.
    Part,
    /// It only adds conditions to what others describe.
    Fragment,
}

impl Context {
    pub(super) const ADVICE: Self = Self { rule: None, warns: true, role: Role::Fragment };

    pub(super) const REFUSAL: Self = Self { warns: false, ..Self::ADVICE };

    pub(super) fn root(model: &Model) -> Self {
        let warns_of_keys = model.facts.unknown_keys == UnknownKeys::Warn;
        let role = if warns_of_keys { Role::Owner } else { Role::Fragment };
        Self { rule: None, warns: false, role }
    }

    pub(super) fn with_role(self, role: Role) -> Self {
        Self { role: role.max(self.role), ..self }
    }

    pub(super) fn for_child(self) -> Self {
        Self { role: if self.role == Role::Part { Role::Owner } else { self.role }, ..self }
    }

    /// The rule to report under: the schema's own, or else the `shared` one.
    pub(super) fn rule_or(self, shared: &'static Rule) -> &'static Rule {
        self.rule.unwrap_or(shared)
    }

    fn identity(&self) -> (Option<*const Rule>, bool, Role) {
        (self.rule.map(std::ptr::from_ref), self.warns, self.role)
    }
}

impl PartialEq for Context {
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }
}

impl Eq for Context {}

impl Hash for Context {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

/// A subschema's rule may cover its own constraints only, or all that is inside.
#[derive(Clone, Copy)]
pub(super) struct Contexts {
    pub own: Context,
    pub inside: Context,
}

/// What the checks so far have established about the value.
#[derive(Clone, Copy)]
pub(super) struct Scope<'m> {
    pub types: Types,
    /// A tag that has selected the branch at hand, and so needs no second check.
    pub tag: Option<&'m str>,
    /// The outermost subschema of the value, whose keys are suggested for a misspelt one.
    pub outermost: Id,
}

impl Scope<'_> {
    pub fn of(outermost: Id) -> Self {
        Self { types: Types::ALL, tag: None, outermost }
    }

    pub fn is(self, types: Types) -> Test {
        Test::is(types, self.types)
    }

    pub fn narrowed(self, types: Types) -> Self {
        Self { types: self.types & types, ..self }
    }

    /// Runs `body` if the value is of `types`.
    pub fn when(self, types: Types, body: Vec<Check>) -> Vec<Check> {
        self.is(types).then(body)
    }
}
