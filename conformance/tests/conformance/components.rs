//! WebAssembly components whose functions do nothing. The benchmarks use this file too.

use serde_json::Value;

/// The text of a component that has `extra`, and exports these interfaces of Stellatune, such as
/// `lyrics@0.1.0`, each with the functions that the schema lists but for `omitted`.
pub fn text(interfaces: &[&str], omitted: &[&str], extra: &str) -> String {
    let schema: Value = serde_json::from_str(plugspec::stellatune::FORMAT.schema()).unwrap();
    let functions = &schema["$defs"]["component"]["allOf"][0]["x-component"]["functions"];
    let export = |interface: &&str| {
        let name = interface.split('@').next().unwrap();
        let listed =
            functions[name].as_array().unwrap().iter().map(|function| function.as_str().unwrap());
        let kept = Vec::from_iter(listed.filter(|function| !omitted.contains(function)));
        format!(
            r#"{} (export "stellatune:plugin/{interface}" (instance ${name}))"#,
            instance(name, &kept)
        )
    };
    format!(
        r#"(component {extra}
            (core module $code (func (export "function")) (func (export "method") (param i32)))
            (core instance $code (instantiate $code)) {})"#,
        String::from_iter(interfaces.iter().map(export))
    )
}

/// An inner component gives the resources their names, as the usual tools arrange it.
fn instance(name: &str, functions: &[&str]) -> String {
    let [mut outer, mut inner, mut arguments] = [const { String::new() }; 3];
    let mut resources = Vec::new();
    for (index, function) in functions.iter().enumerate() {
        let resource = function.strip_prefix("[method]").and_then(|rest| rest.split('.').next());
        if let Some(resource) = resource.filter(|resource| !resources.contains(resource)) {
            resources.push(resource);
            outer += &format!("(type ${name}-{resource} (resource (rep i32)))");
            inner += &format!(r#"(import "in-{resource}" (type $in-{resource} (sub resource)))"#);
            inner += &format!(r#"(export $out-{resource} "{resource}" (type $in-{resource}))"#);
            arguments += &format!(r#"(with "in-{resource}" (type ${name}-{resource}))"#);
        }
        let [own, imported, exported] = [name, "in", "out"].map(|owner| {
            resource
                .map(|resource| format!(r#"(param "self" (borrow ${owner}-{resource}))"#))
                .unwrap_or_default()
        });
        let code = if resource.is_some() { "method" } else { "function" };
        outer +=
            &format!(r#"(func ${name}-{index} {own} (canon lift (core func $code "{code}")))"#);
        inner += &format!(r#"(import "f{index}" (func $f{index} {imported}))"#);
        inner += &format!(r#"(export "{function}" (func $f{index}) (func {exported}))"#);
        arguments += &format!(r#"(with "f{index}" (func ${name}-{index}))"#);
    }
    format!(
        "{outer} (component ${name}-inner {inner}) (instance ${name} (instantiate ${name}-inner {arguments}))"
    )
}
