//! `.install.json`, without which the host does not see a plugin.
//!
//! It holds the manifest as the host writes it out: known keys only, in the host's order, with
//! null for what is absent. That is why it does not use the generated types, which fill defaults.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use plugspec::stellatune::{FORMAT, Manifest};
use plugspec_runtime::internal::Reading;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::files::read_manifest;

const RECEIPT: &str = ".install.json";
const PENDING: &str = ".uninstall-pending";

#[derive(Serialize, Deserialize)]
struct Receipt<M> {
    manifest: M,
    manifest_rel_path: String,
}

macro_rules! records {
    ($($name:ident { $($field:ident: $shape:ty),* $(,)? })*) => {$(
        #[derive(Default, Serialize, Deserialize)]
        #[serde(default)]
        struct $name { $($field: $shape),* }
    )*};
}

records! {
    Recorded {
        schema_version: Value,
        id: Value,
        name: Value,
        version: Value,
        api_version: Value,
        components: Vec<Component>,
        ui: Option<Ui>,
    }
    Component { id: Value, path: Value, world: Value, abilities: Vec<Ability> }
    Ability {
        kind: String,
        type_id: Value,
        display_name: Value,
        config_schema_json: Value,
        default_config_json: Value,
        decoder: Option<Decoder>,
    }
    Decoder { ext_scores: Vec<Score>, wildcard_score: Value }
    Score { ext: Value, score: Value }
}

#[derive(Serialize, Deserialize)]
#[serde(transparent)]
struct Ui(plugspec::stellatune::Ui);

fn record(manifest: &Value) -> serde_json::Result<Recorded> {
    let mut recorded = Recorded::deserialize(manifest)?;
    // The host reads only `output_sink`.
    recorded
        .components
        .iter_mut()
        .flat_map(|component| &mut component.abilities)
        .for_each(|ability| ability.kind = ability.kind.replace('-', "_"));
    recorded.ui.iter_mut().for_each(|ui| ui.0.extra.clear());
    Ok(recorded)
}

/// Writes the receipt into a staged folder, in place of any that the package brought along.
pub(crate) fn write(manifest: &[u8], folder: &Path) -> io::Result<()> {
    let manifest = record(&Reading::new(manifest, FORMAT.syntax()).root().to_value())?;
    let text = serde_json::to_string_pretty(&Receipt {
        manifest,
        manifest_rel_path: FORMAT.file_name().to_owned(),
    })?;
    if folder.join(PENDING).exists() {
        fs::remove_file(folder.join(PENDING))?;
    }
    let mut file = File::create(folder.join(RECEIPT))?;
    file.write_all(text.as_bytes()).and_then(|()| file.sync_all())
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

impl Status {
    pub(crate) fn remark(self) -> Option<&'static str> {
        match self {
            Self::Unchanged => None,
            Self::Changed => Some("its manifest has changed since it was installed"),
            Self::NoReceipt => {
                Some("it has no readable `.install.json`, so the host does not see it")
            }
            Self::PendingUninstall => Some("the host has marked it for removal"),
        }
    }
}

/// Compares an installed plugin's manifest with its receipt.
pub fn status(folder: &Path) -> Status {
    if folder.join(PENDING).exists() {
        return Status::PendingUninstall;
    }
    let receipt = Some(folder.join(RECEIPT))
        .filter(|path| path.is_file())
        .and_then(|path| fs::read(path).ok());
    let Some(receipt) =
        receipt.and_then(|bytes| serde_json::from_slice::<Receipt<Value>>(&bytes).ok())
    else {
        return Status::NoReceipt;
    };
    let meaning = |manifest: &Value| {
        Manifest::deserialize(serde_json::to_value(record(manifest).ok()?).ok()?).ok()
    };
    let on_disk = read_manifest(&folder.join(FORMAT.file_name()))
        .ok()
        .and_then(|bytes| FORMAT.load(&bytes).ok());
    match on_disk.and_then(|loaded| meaning(&loaded.manifest)) {
        Some(now) if meaning(&receipt.manifest).as_ref() == Some(&now) => Status::Unchanged,
        _ => Status::Changed,
    }
}
