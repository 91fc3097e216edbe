//! What a reference names.

use percent_encoding::percent_decode_str;
use plugspec_runtime::internal::{Node, nearest, quoted};

use super::{Location, Sources, Vocabulary};
use crate::error::Problem;

/// An object with more slots than this gets an index, so that many references stay linear.
const SEARCHED_SLOTS: usize = 2000;

impl<'s> Sources<'s> {
    /// The subschema that the reference at `at`, within `resource`, names, and its resource.
    pub fn resolve(
        &mut self,
        at: Location<'s>,
        resource: usize,
    ) -> Result<(Location<'s>, usize), Problem> {
        let reference = at.node.as_str().unwrap_or_default();
        let broken = |help: String| {
            at.problem(format!("the reference {} leads nowhere", quoted(reference)), help)
        };
        let (address, fragment) = reference.split_once('#').unwrap_or((reference, ""));
        let owner = match address {
            "" => resource,
            _ => {
                let url = self.resources[resource].url.join(address);
                self.fetch(url.map_err(|error| broken(error.to_string()))?, at, resource)?
            }
        };
        let fragment = percent_decode_str(fragment).decode_utf8_lossy();
        let target = if fragment.is_empty() || fragment.starts_with('/') {
            self.follow(self.resources[owner].root, &fragment).map_err(|(segment, meant)| {
                broken("point it at a subschema".to_owned()).suggesting(at.node, segment, meant)
            })?
        } else {
            let anchored = self.anchors.get(&(owner, fragment.to_string())).copied();
            anchored.ok_or_else(|| broken(format!("no subschema has the anchor `{fragment}`")))?
        };
        if !target.node.is_object() && !target.node.is_boolean() {
            return Err(broken("point it at a subschema".to_owned()));
        }
        self.scan_target(target, self.resource_around(target));
        Ok((target, self.resource_around(target)))
    }

    /// Where a JSON Pointer leads, or else the segment that leads nowhere and the key nearest to it.
    fn follow<'p>(
        &mut self,
        mut at: Location<'s>,
        pointer: &'p str,
    ) -> Result<Location<'s>, (&'p str, Option<&'s str>)> {
        for segment in pointer.split('/').skip(1) {
            let unescaped =
                segment.contains('~').then(|| segment.replace("~1", "/").replace("~0", "~"));
            let name = unescaped.as_deref().unwrap_or(segment);
            let item = || at.node.items().nth(name.parse().ok()?);
            let Some(next) = self.member(at, name).or_else(item) else {
                return Err((segment, nearest(name, at.node.members().map(|(key, _)| key.name()))));
            };
            at = at.with(next);
        }
        Ok(at)
    }

    fn member(&mut self, object: Location<'s>, name: &str) -> Option<Node<'s>> {
        if object.node.size() <= SEARCHED_SLOTS {
            return object.node.get(name);
        }
        let index = || object.node.members().map(|(key, value)| (key.name(), value)).collect();
        self.indexes.entry(object).or_insert_with(index).get(name).copied()
    }

    /// The vocabulary that a resource's `$schema` names.
    pub(super) fn stated_vocabulary(
        &mut self,
        root: Location<'s>,
        around: usize,
    ) -> Option<Vocabulary> {
        let at = root.with(root.node.get("$schema")?);
        let url = at.node.as_str()?;
        // Without a draft in it, the URL says no more than its absence.
        if url.trim_end_matches('#').ends_with("://json-schema.org/schema") {
            return None;
        }
        Vocabulary::named(url).or_else(|| {
            self.custom_vocabulary(at, around).map_err(|problem| self.errors.push(problem)).ok()
        })
    }

    fn custom_vocabulary(
        &mut self,
        at: Location<'s>,
        around: usize,
    ) -> Result<Vocabulary, Problem> {
        let address = at.node.name().trim_end_matches('#');
        let unknown = || {
            let help = "use draft-04, -06, -07, 2019-09 or 2020-12; a meta-schema of your own is \
                        found through `--ref-map PREFIX=DIR`";
            at.unsupported(format!("the dialect {} is not known", quoted(address)), help)
        };
        let url = self.resources[around].url.join(address).map_err(|_| unknown())?;
        let meta = self.fetch(url, at, around).map_err(|_| unknown())?;
        let meta = &self.resources[meta];
        let mut vocabulary = Vocabulary::of(meta.vocabulary.dialect);
        let Some(listed) = meta.root.node.get("$vocabulary") else { return Ok(vocabulary) };
        (vocabulary.applies, vocabulary.validates) = (false, false);
        for (key, is_required) in listed.members() {
            let standard = key.name().strip_prefix("https://json-schema.org/draft/");
            match standard.and_then(|path| path.rsplit('/').next()) {
                Some("applicator") => vocabulary.applies = true,
                Some("validation") => vocabulary.validates = true,
                Some("format-assertion") => vocabulary.asserts_formats = true,
                None if is_required.as_bool() == Some(true) => {
                    let message = format!("the vocabulary {} is not known", quoted(key.name()));
                    return Err(at.unsupported(message, "its keywords could not be checked"));
                }
                _ => {}
            }
        }
        Ok(vocabulary)
    }
}
