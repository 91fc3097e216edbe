//! The file that a host keeps beside an installed manifest, as `x-format.package.receipt` describes it.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use plugspec_runtime::FormatHandle;
use plugspec_runtime::internal::{Reading, Selector, Step};
use serde::{Serialize, Serializer};
use serde_json::Value;

use crate::files::read_manifest;

/// JSON whose keys keep the host's order.
#[derive(PartialEq)]
enum Recorded<'k> {
    Plain(Value),
    List(Vec<Recorded<'k>>),
    Record(Vec<(&'k str, Recorded<'k>)>),
}

impl Serialize for Recorded<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Plain(value) => value.serialize(serializer),
            Self::List(items) => serializer.collect_seq(items),
            Self::Record(members) => {
                serializer.collect_map(members.iter().map(|(key, value)| (key, value)))
            }
        }
    }
}

/// The parts of `loaded` that `keys` select. Those in `without_defaults` come from `written`.
fn record<'k>(
    keys: &[Selector<'k>],
    loaded: &Value,
    written: &Value,
    without_defaults: &[&str],
) -> Recorded<'k> {
    let below = |step: Step<'k>| {
        keys.iter().filter_map(|key| key.strip_prefix(&[step])).collect::<Vec<_>>()
    };
    match (loaded, keys.first().and_then(|key| key.first())) {
        (Value::Array(items), Some(Step::Each)) => {
            let items = items.iter().enumerate();
            Recorded::List(
                items
                    .map(|(index, item)| {
                        record(&below(Step::Each), item, &written[index], without_defaults)
                    })
                    .collect(),
            )
        }
        (Value::Object(_), Some(Step::Key(_))) => {
            let mut names: Vec<_> = keys
                .iter()
                .filter_map(|key| if let [Step::Key(name), ..] = key { Some(*name) } else { None })
                .collect();
            names.dedup();
            let member = |name: &'k str| {
                let source = if without_defaults.contains(&name) { written } else { loaded };
                (
                    name,
                    record(
                        &below(Step::Key(name)),
                        &source[name],
                        &written[name],
                        without_defaults,
                    ),
                )
            };
            Recorded::Record(names.into_iter().map(member).collect())
        }
        _ => Recorded::Plain(loaded.clone()),
    }
}

/// Writes the receipt into a staged folder, in place of any that the package brought along.
pub(super) fn write(
    format: &FormatHandle,
    file_name: &str,
    manifest: &[u8],
    folder: &Path,
) -> io::Result<()> {
    let Some(receipt) = format.facts().package.receipt else { return Ok(()) };
    let document = Reading::new(manifest, format.syntax_of(file_name));
    let loaded = format
        .engine()
        .content(document.root())
        .ok_or(io::Error::other("the manifest does not have its format's shape"))?;
    let mut members = vec![(
        receipt.manifest_key,
        record(receipt.keys, &loaded, &document.root().to_value(), receipt.without_defaults),
    )];
    members.extend(receipt.path_key.map(|key| (key, Recorded::Plain(file_name.into()))));
    if let Some(marker) =
        receipt.removal_marker.map(|name| folder.join(name)).filter(|path| path.exists())
    {
        fs::remove_file(marker)?;
    }
    let mut file = File::create(folder.join(receipt.file))?;
    file.write_all(&serde_json::to_vec_pretty(&Recorded::Record(members))?)
        .and_then(|()| file.sync_all())
}

/// How an installed folder stands to its receipt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The manifest means what it did at install. Layout and unknown keys do not count.
    Unchanged,
    /// It means something else, or no longer loads. An active plugin is reloaded.
    Changed,
    /// There is no readable receipt, so the host does not see the plugin.
    NoReceipt,
    /// The host has marked it for removal.
    PendingUninstall,
}

pub(crate) fn status(format: &FormatHandle, folder: &Path) -> Status {
    let Some(receipt) = format.facts().package.receipt else { return Status::Unchanged };
    if receipt.removal_marker.is_some_and(|name| folder.join(name).exists()) {
        return Status::PendingUninstall;
    }
    let bytes = Some(folder.join(receipt.file))
        .filter(|path| path.is_file())
        .and_then(|path| fs::read(path).ok());
    let stored =
        bytes.and_then(|bytes| serde_json::from_slice::<Value>(&bytes).ok()).unwrap_or_default();
    let Some(recorded) = stored
        .get(receipt.manifest_key)
        .filter(|_| receipt.path_key.is_none_or(|key| stored[key].is_string()))
    else {
        return Status::NoReceipt;
    };
    let meaning = |loaded: &Value| record(receipt.keys, loaded, loaded, &[]);
    let load = |name: &&str| {
        format.load_as(format.syntax_of(name), &read_manifest(&folder.join(name)).ok()?).ok()
    };
    match format
        .file_names()
        .iter()
        .find_map(load)
        .zip(format.engine().content(Reading::of_value(recorded).root()))
    {
        Some((now, then)) if meaning(&now.manifest) == meaning(&then) => Status::Unchanged,
        _ => Status::Changed,
    }
}

/// Why the host may not treat a plugin as installed.
pub(super) fn remark(format: &FormatHandle, folder: &Path) -> Option<String> {
    let file = format.facts().package.receipt?.file;
    match status(format, folder) {
        Status::Unchanged => None,
        Status::Changed => Some("its manifest has changed since it was installed".to_owned()),
        Status::NoReceipt => {
            Some(format!("it has no readable `{file}`, so the host does not see it"))
        }
        Status::PendingUninstall => Some("the host has marked it for removal".to_owned()),
    }
}
