//! A module that gives a JavaScript host one format, by way of the npm package.

use serde_json::{Value, json};

use super::NOTICE;
use crate::model::Model;
use crate::options::{Dialect, StringFormats};

const FUNCTIONS: [&str; 6] =
    ["check", "load", "fix", "checkPackage", "describe", "describePackage"];

/// What `compile` needs, beside the canonical schema, to read it as it was read here.
pub(crate) fn compile_options(model: &Model) -> Value {
    let given = &model.sources.options;
    let mut options = json!({ "name": format!("{}.schema.json", model.facts.id), "lazy": true });
    if given.dialect != Dialect::default() {
        options["dialect"] = given.dialect.flag().into();
    }
    options["edition"] = given.edition.number().into();
    if let Some(choice) = given.string_formats {
        options["stringFormats"] =
            if choice == StringFormats::Assert { "assert" } else { "ignore" }.into();
    }
    options
}

/// The code, as an ES module or as CommonJS.
pub(crate) fn module(schema: &str, options: &Value, is_commonjs: bool) -> String {
    let schema = schema.replace('\\', "\\\\").replace('`', "\\`").replace("${", "\\${");
    let (import, functions) = ("{ compile, init, DiagnosticsError }", FUNCTIONS.join(", "));
    let compiled = format!("const {{ {functions} }} = compile(schema, {options:#});");
    let exported = format!("{{ {functions}, init, DiagnosticsError }}");
    let (first, last) = match is_commonjs {
        true => (
            format!("const {import} = require(\"plugspec\");"),
            format!("module.exports = {exported};"),
        ),
        false => (format!("import {import} from \"plugspec\";"), format!("export {exported};")),
    };
    format!("// {NOTICE}\n\n{first}\n\nconst schema = `{schema}`;\n\n{compiled}\n\n{last}\n")
}

/// Its declarations, which are the same for both.
pub(crate) fn declarations(loaded_types: &str) -> String {
    let declared =
        FUNCTIONS.map(|name| format!("export const {name}: Format<Manifest>[\"{name}\"];\n"));
    format!(
        "// {NOTICE}\n\nimport type {{ Format }} from \"plugspec\";\n\n\
         export {{ init, DiagnosticsError }} from \"plugspec\";\n{}{loaded_types}",
        declared.concat()
    )
}
