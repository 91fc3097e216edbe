//! `$dynamicRef` and `$recursiveRef`, settled before any value is seen.
//!
//! Their target depends on the resources that checking has passed through. So a subschema is
//! lowered once for each set of dynamic anchors that can be in force there.

use foldhash::HashMap;

use crate::load::{Location, Resource};

/// A number for one set of anchors in force. 0 is the empty set.
pub(super) type Scope = usize;

type Anchors<'s> = Vec<(&'s str, Location<'s>)>;

pub(super) struct Scopes<'s> {
    /// The anchor names that have several targets. No other needs following.
    pub contested: Vec<&'s str>,
    anchors: Vec<Anchors<'s>>,
    numbers: HashMap<Anchors<'s>, Scope>,
}

impl<'s> Scopes<'s> {
    pub fn new(contested: Vec<&'s str>) -> Self {
        Self { contested, anchors: vec![Vec::new()], numbers: HashMap::default() }
    }

    /// The scope inside `resource`. An anchor that is already in force stays.
    pub fn enter(&mut self, outer: Scope, resource: &Resource<'s>) -> Scope {
        let is_new = |name| self.contested.contains(name) && self.target(outer, name).is_none();
        let mut anchors: Anchors<'s> =
            resource.dynamic_anchors.iter().filter(|(name, _)| is_new(name)).copied().collect();
        if anchors.is_empty() {
            return outer;
        }
        anchors.extend(&self.anchors[outer]);
        anchors.sort_by_key(|(name, _)| *name);
        *self.numbers.entry(anchors).or_insert_with_key(|anchors| {
            self.anchors.push(anchors.clone());
            self.anchors.len() - 1
        })
    }

    pub fn target(&self, scope: Scope, name: &str) -> Option<Location<'s>> {
        self.anchors[scope].iter().find(|(known, _)| *known == name).map(|(_, at)| *at)
    }
}
