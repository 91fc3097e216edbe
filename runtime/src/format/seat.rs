//! The `&'static Format` that stands for a schema while it is loaded.
//!
//! Reports name their format by such a reference, which cannot be freed. So it holds nothing but the
//! format's names and a weak link, and passes to the next schema of the same names.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError, RwLock, Weak};

use super::{Definition, Engine, Format};
use crate::diagnostics::{Rule, builtin};
use crate::keywords::{Facts, Reader};
use crate::text::interned;

/// The formats whose schemas have been dropped, by their [`label`].
static VACANT: Mutex<BTreeMap<String, Vec<&'static Format>>> = Mutex::new(BTreeMap::new());

#[derive(Default)]
pub(super) struct Seat(RwLock<Weak<Occupant>>);

impl Seat {
    pub fn occupant(&self) -> Option<Arc<Occupant>> {
        self.0.read().unwrap_or_else(PoisonError::into_inner).upgrade()
    }
}

/// A loaded schema, which gives up its seat when it is dropped.
pub(super) struct Occupant {
    pub engine: Arc<dyn Engine>,
    pub format: &'static Format,
    label: String,
}

impl Occupant {
    pub fn new(engine: Arc<dyn Engine>, rules: &[&'static Rule]) -> Arc<Self> {
        let label = label(engine.facts(), rules);
        let mut vacant = VACANT.lock().unwrap_or_else(PoisonError::into_inner);
        let reused = vacant.get_mut(&label).and_then(Vec::pop);
        drop(vacant);
        let format = reused.unwrap_or_else(|| with_seat(engine.facts(), rules));
        let occupant = Arc::new(Self { engine, format, label });
        if let Some(Seat(link)) = format.seat {
            *link.write().unwrap_or_else(PoisonError::into_inner) = Arc::downgrade(&occupant);
        }
        occupant
    }
}

impl Drop for Occupant {
    fn drop(&mut self) {
        let mut vacant = VACANT.lock().unwrap_or_else(PoisonError::into_inner);
        vacant.entry(std::mem::take(&mut self.label)).or_default().push(self.format);
    }
}

/// The same for schemas of which [`with_seat`] makes the same.
fn label(facts: &Facts, rules: &[&'static Rule]) -> String {
    let releases = Vec::from_iter(facts.releases.iter().map(|(name, _)| name));
    let rules = Vec::from_iter(rules.iter().map(|rule| std::ptr::from_ref(*rule)));
    let Facts { id, host, file_names, syntax, any_version_is_release, .. } = facts;
    format!("{:?}", (id, host, file_names, syntax, any_version_is_release, releases, rules))
}

/// A format of these names. While its seat is vacant, it refuses every manifest and says why.
fn with_seat(facts: &Facts, rules: &[&'static Rule]) -> &'static Format {
    let file_names = facts.file_names.iter().map(|name| interned(name));
    let releases = facts.releases.iter().map(|(name, _)| (interned(name), ""));
    let definition = Definition {
        facts: Facts {
            id: interned(facts.id),
            host: facts.host.map(interned),
            file_names: Vec::from_iter(file_names).leak(),
            syntax: facts.syntax,
            releases: Vec::from_iter(releases).leak(),
            any_version_is_release: facts.any_version_is_release,
            reader: Reader::PLAIN,
            ..Facts::default()
        },
        keys: &[],
        required: &[],
        ever_required: &[],
        rules: rules.to_vec().leak(),
        validate: |judge, root| {
            let requirement = "be checked before its schema is dropped; keep a `FormatHandle`";
            judge.must(&builtin::SHAPE, root, requirement);
        },
        normalize: |_| None,
        schema: "false",
        editor_schema: "false",
        declarations: "",
    };
    Box::leak(Box::new(Format { definition, seat: Some(Box::leak(Box::default())) }))
}
