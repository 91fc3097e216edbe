//! HaloForge's extension.

mod catalogue;
mod documents;
mod permissions;

use plugspec::haloforge::Manifest;
use plugspec_runtime::internal::{listing, quoted};
use serde_json::json;

use crate::extension::{Catalogue, Description, Extension, Failure, Offer, Statement, Subject};
use crate::haloforge::{Cpu, Os, native_library, wire_name};

pub(super) struct HaloForge;

impl Extension for HaloForge {
    fn format(&self) -> &str {
        "haloforge"
    }

    fn catalogue(&self) -> Option<&dyn Catalogue> {
        Some(self)
    }

    fn describe(&self, subject: &Subject, description: &mut Description) -> Result<(), Failure> {
        let Some(manifest) = subject.decoded::<Manifest>() else { return Ok(()) };
        permissions::describe(&manifest, description);
        let needs = versions(&manifest).into_iter().chain(systems(&manifest));
        description.add_section("compatibility", "Versions and systems", needs);
        description.add_section("handlers", "Document handlers", documents::statements(&manifest));
        description.add_section("commands", "Commands", commands(&manifest));
        for form in &mut description.forms {
            let remark =
                "How the app draws this form is not published, so the controls are a guess.";
            form.remarks.push(remark.to_owned());
        }
        Ok(())
    }

    fn offers(&self, subject: &Subject, file_name: &str) -> Result<Vec<Offer>, Failure> {
        // The npm package never asks, and is spared the table of MIME types.
        let manifest = subject.decoded::<Manifest>().filter(|_| !cfg!(plugspec_slim));
        Ok(manifest.map(|manifest| documents::offers(&manifest, file_name)).unwrap_or_default())
    }
}

fn versions(manifest: &Manifest) -> [Statement; 2] {
    let wanted = &manifest.compatibility;
    let of_app = match &wanted.max_app_version {
        Some(max) => format!("From {} to {}.", quoted(&wanted.min_app_version), quoted(max)),
        None => format!("{} or later.", quoted(&wanted.min_app_version)),
    };
    let of_api = match &wanted.min_host_api_version {
        Some(min) => format!("{} or later.", quoted(min)),
        None => "Any version.".to_owned(),
    };
    [
        Statement::new("app", of_app)
            .with_data(json!({ "min": wanted.min_app_version, "max": wanted.max_app_version })),
        Statement::new("host API", of_api).with_data(json!({ "min": wanted.min_host_api_version })),
    ]
}

fn systems(manifest: &Manifest) -> [Statement; 3] {
    let systems = [(Os::Windows, "windows"), (Os::Macos, "macos"), (Os::Linux, "linux")];
    let processors = [(Cpu::X64, "x64"), (Cpu::Arm64, "arm64")];
    let built_for = |os| {
        let built =
            processors.iter().filter(|(cpu, _)| native_library(manifest, os, *cpu).is_some());
        Vec::from_iter(built.map(|(_, name)| *name))
    };
    let has_libraries = systems.iter().any(|(os, _)| !built_for(*os).is_empty());
    systems.map(|(os, name)| {
        let is_listed = manifest.compatibility.platforms.iter().any(|listed| listed == name);
        let (text, runs_on) = match built_for(os) {
            _ if !is_listed => ("Does not run: `platforms` leaves it out.".to_owned(), Vec::new()),
            _ if !has_libraries => {
                ("Runs on any processor.".to_owned(), processors.map(|(_, name)| name).to_vec())
            }
            built if built.is_empty() => {
                ("Does not run: it has no library for it.".to_owned(), built)
            }
            built => (format!("Runs on {}.", listing(&built, "and")), built),
        };
        Statement::new(name, text).with_data(json!({ "system": name, "processors": runs_on }))
    })
}

fn commands(manifest: &Manifest) -> impl Iterator<Item = Statement> {
    manifest.commands.iter().map(|command| {
        let name = wire_name(manifest, &command.id);
        Statement::new(&command.id, format!("Reaches the back end as {}.", quoted(&name)))
            .with_data(json!({ "id": command.id, "wire_name": name }))
    })
}
