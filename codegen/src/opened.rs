//! What the `plugspec` program asks of a schema, beside checks.

use std::path::Path;
use std::sync::Arc;

use plugspec_runtime::internal::Node;
use plugspec_runtime::{FormatHandle, Severity};

use crate::audit;
use crate::error::FileProblems;
use crate::guide::{Explanation, Place, Skeleton};
use crate::loaded::LoadedSchema;
use crate::model::ROOT;

/// A loaded schema, for the `plugspec` program. Not a stable interface.
#[doc(hidden)]
#[derive(Clone)]
pub struct Opened {
    pub format: FormatHandle,
    schema: Arc<LoadedSchema>,
}

impl Opened {
    pub(crate) fn new(schema: LoadedSchema) -> Self {
        let schema = Arc::new(schema);
        Self { format: schema.clone().into_format(), schema }
    }

    /// Every file that was read.
    pub fn inputs(&self) -> impl Iterator<Item = &Path> {
        let files = self.schema.model().sources.files.iter();
        files.filter(|file| file.is_input).map(|file| file.path.as_path())
    }

    /// Whether the schema says what its manifests are called.
    pub fn names_its_files(&self) -> bool {
        self.schema.model()[ROOT].get("x-format").is_some()
    }

    #[cfg(feature = "schemars")]
    pub(crate) fn spares_schema_key(&self) -> bool {
        use crate::model::SchemaKey;
        SchemaKey::of(self.schema.model()) == SchemaKey::Spared
    }

    /// The editor schema for validators with a strict mode.
    pub fn plain_schema(&self) -> String {
        crate::emit::plain::text(self.schema.model())
    }

    /// The place of a value in a manifest. What is `typed` is about to change, so it decides nothing.
    pub fn place<'a>(&'a self, node: Node<'a>, typed: Option<Node<'a>>) -> Place<'a> {
        Place::of(&self.schema, node, typed)
    }

    /// What a hover says of a value.
    pub fn explain(&self, node: Node) -> Explanation {
        Explanation::of(&self.schema, node)
    }

    /// The members of a manifest to start from: the schema's first example, or else its required keys.
    pub fn starter(&self) -> Vec<(String, Skeleton)> {
        let Some(example) = self.schema.model()[ROOT].examples().find(|one| one.is_object()) else {
            return Place::root(&self.schema).required_members();
        };
        let facts = self.format.facts();
        let own = [facts.id_in(example), facts.name_in(example)];
        let member = |(key, value): (Node, Node)| {
            let is_own = value.is_string() && own.contains(&Some(value));
            let skeleton = match is_own {
                true => Skeleton::Gap(vec![value.to_value()]),
                false => Skeleton::of(&value.to_value()),
            };
            (key.name().to_owned(), skeleton)
        };
        example.members().map(member).collect()
    }

    /// What the schema's author should know.
    pub fn warnings(&self) -> Vec<FileProblems> {
        let model = self.schema.model();
        model.sources.group(&audit::warnings(model), Severity::Warning)
    }

    /// Those warnings that mean a check is skipped.
    pub fn skipped_checks(&self) -> Vec<FileProblems> {
        let model = self.schema.model();
        model.sources.group(&audit::skipped_checks(model), Severity::Warning)
    }
}
