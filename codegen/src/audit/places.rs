//! Which subschemas describe the value that a keyword stands on, and those that a selector leads to.

use std::cell::{OnceCell, RefCell};

use foldhash::{HashMap, HashSet};
use plugspec_runtime::internal::{Step, nearest};

use crate::model::{Constant, Id, Model, ROOT};

/// How many objects and lists around a value are searched for other descriptions of it.
const REACH: usize = 8;

/// How one subschema leads to another.
#[derive(Clone, Copy)]
enum Link<'s> {
    SameValue,
    Key(&'s str),
    AnyChild,
}

/// A name in a selector that the schema does not have.
#[derive(Clone, Copy)]
pub(super) enum Miss<'s> {
    /// With the name that was probably meant.
    Key(&'s str, Option<&'s str>),
    Value(&'s str, Option<&'s str>),
}

pub(super) struct Places<'m, 's> {
    model: &'m Model<'s>,
    /// By id, the subschemas that lead to it.
    users: OnceCell<Vec<Vec<(Id, Link<'s>)>>>,
    known: RefCell<HashMap<(Id, usize), Vec<Id>>>,
}

impl<'m, 's> Places<'m, 's> {
    pub fn new(model: &'m Model<'s>) -> Self {
        Self { model, users: OnceCell::new(), known: RefCell::default() }
    }

    fn users(&self, id: Id) -> &[(Id, Link<'s>)] {
        &self.users.get_or_init(|| {
            let mut users = vec![Vec::new(); self.model.schemas.len()];
            for (user, schema) in self.model.schemas.iter().enumerate() {
                schema.same_value().for_each(|id| users[id].push((user, Link::SameValue)));
                schema
                    .properties
                    .iter()
                    .for_each(|(key, id)| users[*id].push((user, Link::Key(key))));
                // The properties come first among the children.
                let others = schema.children().skip(schema.properties.len());
                others.for_each(|id| users[id].push((user, Link::AnyChild)));
            }
            users
        })[id]
    }

    /// The subschemas that describe the same value as `id`. The keys are often listed by one that it
    /// is a part of, or by the property that a condition speaks of again.
    pub fn of(&self, id: Id) -> Vec<Id> {
        if id == ROOT { vec![ROOT] } else { self.within_reach(id, REACH) }
    }

    /// The subschemas of the objects that list the value of `id`, or a list of such values.
    pub fn holding(&self, id: Id) -> Vec<Id> {
        let (mut found, mut inner) = (Vec::new(), vec![id]);
        for _ in 0..REACH {
            let wholes = Vec::from_iter(inner.drain(..).flat_map(|one| self.wholes(one)));
            for (user, link) in wholes.iter().flat_map(|whole| self.users(*whole)) {
                match link {
                    Link::Key(_) => found.extend(self.of(*user)),
                    Link::AnyChild if self.model[*user].items.is_some() => inner.push(*user),
                    Link::AnyChild | Link::SameValue => {}
                }
            }
        }
        found
    }

    fn within_reach(&self, id: Id, reach: usize) -> Vec<Id> {
        if let Some(known) = self.known.borrow().get(&(id, reach)) {
            return known.clone();
        }
        let mut found = self.wholes(id);
        for (user, link) in Vec::from_iter(found.iter().flat_map(|whole| self.users(*whole))) {
            let step = match link {
                Link::Key(key) if reach > 0 => Step::Key(key),
                Link::AnyChild if reach > 0 => Step::Each,
                _ => continue,
            };
            found.extend(
                self.follow(self.within_reach(*user, reach - 1), &[step]).unwrap_or_default(),
            );
        }
        found.sort_unstable();
        found.dedup();
        self.known.borrow_mut().insert((id, reach), found.clone());
        found
    }

    /// `id`, and every subschema that it is a part, a branch or a warning of.
    fn wholes(&self, id: Id) -> Vec<Id> {
        let (mut found, mut seen, mut done) = (vec![id], HashSet::from_iter([id]), 0);
        while let Some(part) = found.get(done).copied() {
            let wholes =
                self.users(part).iter().filter(|(_, link)| matches!(link, Link::SameValue));
            found.extend(wholes.map(|(whole, _)| *whole).filter(|whole| seen.insert(*whole)));
            done += 1;
        }
        found
    }

    /// The subschemas at the end of `selector`. There are none where the schema leaves a value open.
    pub fn follow(&self, mut current: Vec<Id>, selector: &[Step<'s>]) -> Result<Vec<Id>, Miss<'s>> {
        for step in selector {
            current = match *step {
                Step::Root => vec![ROOT],
                Step::EachKey | Step::Folder(_) => Vec::new(),
                Step::Each => self
                    .families(&current)
                    .iter()
                    .flat_map(|id| self.model[*id].children())
                    .collect(),
                Step::Key(name) => self.under(&current, name)?,
                Step::Where { key, text, .. } => {
                    let compared =
                        if key.is_empty() { current.clone() } else { self.under(&current, key)? };
                    self.unlisted(&compared, text).map_or(Ok(current), Err)?
                }
            };
            current.sort_unstable();
            current.dedup();
        }
        Ok(current)
    }

    fn families(&self, ids: &[Id]) -> Vec<Id> {
        ids.iter().flat_map(|id| self.model.family(*id)).collect()
    }

    fn under(&self, objects: &[Id], name: &'s str) -> Result<Vec<Id>, Miss<'s>> {
        let families = self.families(objects);
        let schemas = || families.iter().map(|id| &self.model[*id]);
        let found = Vec::from_iter(schemas().filter_map(|schema| schema.property(name)));
        if !found.is_empty() || schemas().any(|schema| schema.required.contains(&name)) {
            return Ok(found);
        }
        let mut listed =
            schemas().flat_map(|schema| &schema.properties).map(|(key, _)| *key).peekable();
        let describes_others = schemas().any(|schema| {
            let mut rest =
                schema.additional_properties.iter().chain(&schema.unevaluated_properties);
            !schema.pattern_properties.is_empty() || rest.any(|id| !self.model[*id].never)
        });
        let is_open = describes_others || listed.peek().is_none();
        match nearest(name, listed) {
            None if is_open => Ok(found),
            meant => Err(Miss::Key(name, meant)),
        }
    }

    /// A miss if each of `values` lists its constants, and `text` is none of them.
    fn unlisted(&self, values: &[Id], text: &'s str) -> Option<Miss<'s>> {
        let mut constants = Vec::<&Constant>::new();
        for value in values {
            let parts = self.model.conjuncts(*value).into_iter();
            constants.extend(parts.filter_map(|id| self.model[id].constants.as_ref()).next()?);
        }
        let names = constants.iter().map(|one| one.value.as_str()).collect::<Option<Vec<_>>>()?;
        (!names.is_empty() && !names.contains(&text))
            .then(|| Miss::Value(text, nearest(text, names)))
    }
}
