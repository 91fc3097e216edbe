//! Stellatune's extension.

mod decoders;
mod form;

use plugspec::stellatune::Manifest;
use plugspec_runtime::internal::quoted;
use serde_json::json;

use crate::extension::{Attention, Description, Extension, Failure, Offer, Statement, Subject};
use crate::stellatune::{Route, Routes};

pub(super) struct Stellatune;

impl Extension for Stellatune {
    fn format(&self) -> &str {
        "stellatune"
    }

    fn describe(&self, subject: &Subject, description: &mut Description) -> Result<(), Failure> {
        let Some(manifest) = subject.decoded::<Manifest>() else { return Ok(()) };
        let routes = Routes::new([&manifest]);
        description.add_section("abilities", "Abilities", routes.iter().map(ability));
        description.add_section("decoders", "Decoders by extension", decoders::statements(&routes));
        let permissions = manifest.ui.iter().flat_map(|ui| &ui.permissions).map(|name| {
            Statement::new(name, "The plugin's web page asks for it.")
                .with_attention(Attention::Review)
                .with_data(json!({ "permission": name }))
        });
        description.add_section("permissions", "Permissions", permissions);
        description.forms = routes.iter().filter_map(|route| form::of(route.ability)).collect();
        Ok(())
    }

    fn offers(&self, subject: &Subject, file_name: &str) -> Result<Vec<Offer>, Failure> {
        let manifest = subject.decoded::<Manifest>();
        Ok(decoders::offers(&Routes::new(&manifest), file_name))
    }
}

fn ability(Route { ability, component, .. }: Route) -> Statement {
    let text = format!(
        "Served by the component {}, in {}.",
        quoted(&component.id),
        quoted(&component.path)
    );
    Statement::new(format!("{} {}", ability.kind, ability.type_id), text).with_data(json!({
        "kind": ability.kind,
        "type_id": ability.type_id,
        "component": component.id,
        "path": component.path,
        "world": component.world,
    }))
}
