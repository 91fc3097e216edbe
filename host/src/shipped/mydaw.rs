//! MyDAW's extension.

use std::path::Path;

use plugspec::mydaw::{Backend, Manifest, ParameterType};
use plugspec_runtime::internal::{listing, quoted};
use serde_json::json;

use crate::describe::entries::number;
use crate::extension::form::{Control, Field, Form, Group};
use crate::extension::{Attention, Description, Extension, Failure, Statement, Subject};
use crate::mydaw::{Parameter, Plugin, SavePlan, parameters};

const PARAMETERS: &str = "parameters";
const LEFT_OUT: &str = "Not copied, so the project needs it to be installed.";

pub(super) struct MyDaw;

impl Extension for MyDaw {
    fn format(&self) -> &str {
        "mydaw"
    }

    fn describe(&self, subject: &Subject, description: &mut Description) -> Result<(), Failure> {
        let Some(manifest) = subject.decoded::<Manifest>() else { return Ok(()) };
        let own = backend_statement(&manifest.id, &manifest.backend);
        description.add_section("backend", "Back end", [own]);
        let parameters = parameters(&manifest, None)?;
        description.add_section(PARAMETERS, "Parameters", parameters.iter().map(parameter));
        description.forms.extend((!parameters.is_empty()).then(|| form(&parameters)));
        let children = manifest.children.iter();
        let children = children.map(|child| backend_statement(&child.id, &child.backend));
        description.add_section("children", "Children", children);
        description.add_section("saving", "Saving a project", saving(subject, manifest));
        Ok(())
    }
}

fn backend_statement(id: &str, backend: &Backend) -> Statement {
    let text = match backend {
        Backend::Local { path, .. } => format!("The library {}.", quoted(path)),
        Backend::Builtin { module, .. } => format!("The host's own module {}.", quoted(module)),
        Backend::Clap { path: Some(path), .. } => format!("The CLAP plugin {}.", quoted(path)),
        other => other.description().to_owned(),
    };
    Statement::new(id, text).with_data(json!({ "id": id, "backend": backend }))
}

fn title(parameter: &Parameter) -> String {
    super::unless_blank(parameter.name.clone()).unwrap_or(format!("Parameter {}", parameter.id))
}

fn parameter(parameter: &Parameter) -> Statement {
    let Parameter { id, name, min, max, default, kind } = parameter;
    let what = match kind {
        ParameterType::Labels(labels) => listing(labels.iter().map(|label| quoted(label)), "or"),
        named => json!(named).as_str().unwrap_or_default().to_owned(),
    };
    let text =
        format!("{}: {what}, from {min} to {max}; {default} at first.", quoted(&title(parameter)));
    let [min, max, default] = [min, max, default].map(|value| number(*value));
    let data =
        json!({ "id": id, "name": name, "type": kind, "min": min, "max": max, "default": default });
    Statement::new(id.to_string(), text).with_data(data)
}

fn form(parameters: &[Parameter]) -> Form {
    let fields = parameters.iter().map(|parameter| {
        let slider = Control::Slider { min: parameter.min, max: parameter.max, steps: 100 };
        let field = Field::new(parameter.id.to_string(), title(parameter), slider);
        Field { default: Some(number(parameter.default)), ..field }
    });
    let remarks = [
        "MyDAW draws every type as a slider, and shows no labels of an enumeration.",
        "It takes the parameters from the library, so they match only if that reports the same.",
    ];
    Form {
        destination: "The library gets each value through `plugin_set_param`, by its id."
            .to_owned(),
        remarks: remarks.map(str::to_owned).to_vec(),
        ..Form::new(PARAMETERS, "Parameters", vec![Group::new(None, fields.collect())])
    }
}

fn saving(subject: &Subject, manifest: Manifest) -> Vec<Statement> {
    // Children are found on disk, around the plugin's folder.
    if subject.package().is_none() || !subject.path().is_file() {
        let text = match manifest.copy_on_project_save {
            true => "Copied. Describe its folder on disk to see what is copied with it.",
            false => LEFT_OUT,
        };
        let data = json!({ "id": manifest.id, "copied": manifest.copy_on_project_save });
        return vec![Statement::new(manifest.id, text).with_data(data)];
    }
    let folder = Path::new(".").join(subject.path()).with_file_name("");
    let SavePlan { copies, left_out, problems } = SavePlan::new([&Plugin { folder, manifest }]);
    let copies = copies.into_iter().map(|copy| {
        let (id, destination) = (copy.plugin.manifest.id, copy.destination);
        let destination = destination.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
        Statement::new(&id, format!("Its folder is copied to {}.", quoted(&destination)))
            .with_data(json!({ "id": id, "copied": true, "destination": destination }))
    });
    let left_out = left_out
        .into_iter()
        .map(|id| Statement::new(&id, LEFT_OUT).with_data(json!({ "id": id, "copied": false })));
    let problems = problems.into_iter().map(|problem| {
        Statement::new("problem", format!("Not all is copied: {problem}."))
            .with_attention(Attention::Warning)
    });
    copies.chain(left_out).chain(problems).collect()
}
