//! A union is judged by the branch that its type, tag or key selects.

use plugspec_runtime::internal::listing;
use plugspec_runtime::support::{Outline, builtin};

use super::context::{Contexts, Scope};
use super::members::require;
use super::{Act, Branch, ByTag, Check, Choice, Plan, Test};
use crate::model::{Id, Tagged, Types, Union, disjoint};
use crate::texts::Texts;

impl Plan {
    pub(super) fn union(
        &self,
        owner: Id,
        union: &Union,
        contexts: Contexts,
        unknown_keys: bool,
        scope: Scope,
    ) -> Vec<Check> {
        let model = self.model();
        let keys: Option<Vec<_>> =
            union.branches.iter().map(|branch| self.only_required_key(*branch)).collect();
        if let Some(keys) = keys.filter(|_| !union.exclusive) {
            return scope.when(Types::OBJECT, require(&keys, contexts.own, scope));
        }

        if let Some(words) = self.conditions(union).filter(|_| contexts.own.rule.is_none()) {
            let holds = union.branches.iter().map(|branch| self.part_test(*branch, scope.types));
            return Test::any(holds).or_else(Act::Must(&builtin::SHAPE, words.into()).into());
        }
        let is_only_objects = |(id, _): &(Id, _)| model.types(*id) & scope.types == Types::OBJECT;
        let tagged = model.tagged(owner, union);
        let tagged = tagged.filter(|tagged| tagged.branches.iter().all(is_only_objects));
        let mut by_type: Vec<_> = union.branches.iter().map(|id| (model.types(*id), *id)).collect();
        by_type.retain(|(types, _)| tagged.is_none() || !types.overlaps(Types::OBJECT));
        let of_tagged = tagged.as_ref().map(|_| Types::OBJECT);
        let all = disjoint(by_type.iter().map(|(types, _)| *types).chain(of_tagged));
        // A wrong string is not told to be one of a few, when an object would do as well.
        let is_selective = |(_, id): &(Types, Id)| {
            model.family(*id).iter().any(|id| model[*id].constants.is_some())
        };
        let several = by_type.iter().filter(|(types, _)| *types != Types::NULL).count()
            + usize::from(tagged.is_some())
            > 1;
        let hides_others =
            several && contexts.inside.rule.is_none() && by_type.iter().any(is_selective);
        let Some(all) = all.filter(|all| *all != Types::NONE && !hides_others) else {
            return vec![self.tried_in_turn(owner, union, contexts, scope)];
        };

        let offered = model[owner].x.offered(all);
        let mut checks = Act::WrongType(contexts.inside.rule_or(&builtin::TYPE), offered).into();
        if let Some(tagged) = tagged {
            let body = self.by_tag(owner, &tagged, contexts, unknown_keys, scope);
            checks = scope.is(Types::OBJECT).then_else(body, checks);
        }
        for (types, branch) in by_type.into_iter().rev() {
            let body = self.part(branch, contexts.inside, scope.narrowed(types));
            checks = scope.is(types).then_else(body, checks);
        }
        checks
    }

    /// Whether a value could fail a union by satisfying several of its branches.
    pub(super) fn may_overlap(&self, owner: Id, union: &Union) -> bool {
        let types = || union.branches.iter().map(|branch| self.model().types(*branch));
        let objects_differ = || {
            let states_tag = |tagged: Tagged| {
                tagged.branches.iter().all(|(branch, _)| self.model().requires(*branch, tagged.tag))
            };
            disjoint(types().map(|types| types.without(Types::OBJECT))).is_some()
                && self.model().tagged(owner, union).is_some_and(states_tag)
        };
        union.exclusive && !self.model().differ_by_type(union) && !objects_differ()
    }

    /// What an `anyOf` asks for, if each branch is a condition on keys of its own.
    fn conditions(&self, union: &Union) -> Option<String> {
        let mut keys = foldhash::HashSet::default();
        let describe = |branch: &Id| {
            let schema = &self.model()[*branch];
            let is_fixed = |(_, id): &(_, Id)| {
                self.model()[*id].constants.as_ref().is_some_and(|all| all.len() == 1)
            };
            let is_condition = schema.types.is_none()
                && schema.references.is_empty()
                && schema.properties.iter().all(is_fixed);
            let is_apart = is_condition
                && !schema.properties.is_empty()
                && self.facts(*branch)?.into_iter().all(|fact| keys.insert(fact.key));
            is_apart.then(|| self.having(*branch, "together with")).flatten()
        };
        let each: Vec<_> = union.branches.iter().map(describe).collect::<Option<_>>()?;
        (!union.exclusive && each.len() > 1).then(|| format!("have {}", listing(each, "or")))
    }

    /// What tells the branches of a union apart.
    pub fn outlines<'p>(&'p self, choice: &'p Choice) -> Vec<Outline<'p>> {
        let ids = || choice.branches.iter().map(|branch| branch.routine.id);
        let keys_of = |id| {
            let required = self.model().required_keys(id);
            let others = self.known_keys(id).iter().filter(|key| !required.contains(key));
            Texts::of(&Vec::from_iter(required.iter().chain(others).copied()))
        };
        let keys = choice.keys.get_or_init(|| ids().map(keys_of).collect());
        let outline =
            |(id, keys): (Id, &'p Texts)| Outline { name: self.name(id), keys: keys.as_slice() };
        ids().zip(keys).map(outline).collect()
    }

    fn only_required_key(&self, branch: Id) -> Option<&str> {
        match self.model()[branch].required[..] {
            [key] if self.model()[branch].has_only(&["required", "title", "description"]) => {
                Some(key)
            }
            _ => None,
        }
    }

    fn by_tag(
        &self,
        owner: Id,
        tagged: &Tagged,
        contexts: Contexts,
        unknown_keys: bool,
        scope: Scope,
    ) -> Vec<Check> {
        let tag = tagged.tag;
        let of_variants = if unknown_keys { self.keys_of_variants(owner, tagged) } else { vec![] };
        let scope = Scope { types: Types::OBJECT, tag: Some(tag), ..scope };
        let branches = tagged.branches.iter().map(|(branch, _)| {
            let mut body = self.part(*branch, contexts.inside, scope);
            let is_stray = |key: &&&str| !self.model().known_keys(*branch).contains(key);
            let strays = of_variants.iter().filter(is_stray);
            body.extend(strays.map(|key| {
                Check::Act(Act::OtherVariantsKey { key: (*key).into(), tag: tag.into() })
            }));
            body
        });
        let numbered = tagged.branches.iter().enumerate();
        let (selected, names): (Vec<_>, Vec<_>) = numbered
            .flat_map(|(place, (_, names))| names.iter().map(move |name| (place, *name)))
            .unzip();
        let rule = contexts.inside.rule_or(&builtin::ENUM);

        let is_checked = self.model().requires(owner, tag);
        let mut checks =
            if is_checked { Vec::new() } else { require(&[tag], contexts.inside, scope) };
        checks.push(Check::ByTag(Box::new(ByTag {
            tag: tag.into(),
            names: names.iter().copied().collect(),
            selected,
            branches: branches.collect(),
            unknown: Act::NotAmong { rule, names: Texts::of(&names), others: Texts::of(&[]) },
        })));
        checks
    }

    /// The keys that some branch knows and their owner does not.
    fn keys_of_variants(&self, owner: Id, tagged: &Tagged) -> Vec<&str> {
        let shared = self.model().conjuncts(owner);
        let is_shared =
            |key: &str| shared.iter().any(|id| self.model()[*id].property(key).is_some());
        let known = tagged.branches.iter().flat_map(|(id, _)| self.model().known_keys(*id));
        let mut keys: Vec<_> = known.copied().filter(|key| !is_shared(key)).collect();
        keys.sort_unstable();
        keys.dedup();
        keys
    }

    fn tried_in_turn(&self, owner: Id, union: &Union, contexts: Contexts, scope: Scope) -> Check {
        let branch = |id: &Id| Branch {
            test: self.part_test(*id, scope.types),
            routine: self.routine(*id, contexts.inside),
            speaks: self.speaks(*id),
        };
        Check::Choice(Box::new(Choice {
            rule: contexts.own.rule_or(&builtin::SHAPE),
            exclusive: self.may_overlap(owner, union),
            branches: union.branches.iter().map(branch).collect(),
            keys: Default::default(),
        }))
    }
}
