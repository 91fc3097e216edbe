//! What a HaloForge plugin may do, and what it asks for in vain.

use std::collections::HashSet;

use plugspec::haloforge::{Manifest, Permission, PermissionKind};
use plugspec_runtime::internal::{listing, quoted};
use serde_json::{Value, json};

use crate::extension::{Attention, Description, Statement};
use crate::haloforge::{Tier, permissions_by_tier};

pub(super) fn describe(manifest: &Manifest, description: &mut Description) {
    let tiers = permissions_by_tier(manifest);
    for (tier, permissions) in &tiers {
        let title = match tier {
            Tier::Restricted => "Restricted permissions, off until the user turns them on",
            Tier::Sensitive => "Sensitive permissions, approved at install and on first use",
            Tier::Standard => "Standard permissions, approved at install",
            Tier::Transparent => "Transparent permissions, granted without asking",
        };
        let attention = (*tier != Tier::Transparent).then_some(Attention::Review);
        let statements = permissions.iter().map(|one| grant(one).with_attention(attention));
        description.add_section(
            format!("permissions/{}", permissions[0].tier()),
            title,
            statements,
        );
    }
    let (mut seen, declared) =
        (HashSet::new(), HashSet::from_iter(manifest.permissions.iter().map(Permission::kind)));
    let kinds = manifest.permissions.iter().map(Permission::kind).filter(|kind| seen.insert(*kind));
    let unneeded = kinds.filter_map(|kind| {
        let reason = why_unneeded(kind, manifest, &declared)?;
        let statement = Statement::new(kind.as_str(), reason).with_attention(Attention::Warning);
        Some(statement.with_data(json!({ "type": kind.as_str() })))
    });
    description.add_section("permissions/unneeded", "Permissions that nothing needs", unneeded);
}

fn grant(permission: &Permission) -> Statement {
    let value = serde_json::to_value(permission).unwrap_or_default()["value"].take();
    // Each is named whole, since whoever reviews it must see all that it allows.
    let named = |value: &Value| format!("`{}`", value.as_str().unwrap_or_default());
    let allowed = permission.description().trim_end_matches('.');
    let (allowed, values) = match &value {
        Value::Null => (allowed, String::new()),
        Value::Array(all) if all.is_empty() => (without_key(allowed), ": none".to_owned()),
        Value::Array(all) => {
            (without_key(allowed), format!(": {}", listing(all.iter().map(named), "and")))
        }
        one => (without_key(allowed), format!(" {}", named(one))),
    };
    Statement::new(permission.as_str(), format!("{allowed}{values}.")).with_data(
        json!({ "type": permission.as_str(), "tier": permission.tier(), "value": value }),
    )
}

/// The schema's words end in a mention of the key, whose place the value takes.
fn without_key(description: &str) -> &str {
    let start = description.trim_end_matches(" `value`");
    start.trim_end_matches(" in").trim_end_matches(" by")
}

fn why_unneeded(
    kind: PermissionKind,
    manifest: &Manifest,
    declared: &HashSet<PermissionKind>,
) -> Option<String> {
    if let Some(wider) = wider_than(kind).filter(|wider| declared.contains(wider)) {
        return Some(format!("`{}` allows this and more.", wider.as_str()));
    }
    let has_level = |level| manifest.capability_levels.contains(&level);
    let has_back_end =
        manifest.entry.native.is_some() || !manifest.commands.is_empty() || has_level(4);
    let has_handlers = manifest.window.iter().any(|window| !window.document_handlers.is_empty());
    match kind.needed_by() {
        "anything" => None,
        "backend" => (!has_back_end)
            .then(|| "Only a back end can use it, and the manifest declares none.".to_owned()),
        "slots" => (!has_level(1) && !has_level(2))
            .then(|| "Only levels 1 and 2 draw into slots, and the plugin has neither.".to_owned()),
        _ if kind == PermissionKind::HostFileIntents && has_handlers => None,
        capability => {
            manifest.host_capabilities.iter().all(|one| one.as_str() != capability).then(|| {
                format!("It serves the capability {}, which is not declared.", quoted(capability))
            })
        }
    }
}

fn wider_than(kind: PermissionKind) -> Option<PermissionKind> {
    match kind {
        PermissionKind::DatabaseRead => Some(PermissionKind::DatabaseReadAll),
        PermissionKind::FilesystemReadAppData => Some(PermissionKind::FilesystemRead),
        PermissionKind::FilesystemWriteAppData => Some(PermissionKind::FilesystemWrite),
        PermissionKind::NetworkHttpDomain => Some(PermissionKind::NetworkHttp),
        // `process_spawn` is off until the user turns it on, so a list of programs still serves.
        _ => None,
    }
}
