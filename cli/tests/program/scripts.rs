//! Scripts that strain the parser. Only the program has workers to read them in.
#![cfg(feature = "scripts")]

use crate::project::{Project, SCRIPT, VALID};

fn plugin(script: &str) -> Project {
    Project::new(&[("p/plugin.json", VALID), ("p/a.js", &format!("{SCRIPT}\n{script}"))])
}

fn numbered(template: &str, count: usize) -> String {
    (0..count).map(|number| template.replace('§', &number.to_string())).collect()
}

fn nested(open: &str, core: &str, close: &str, depth: usize) -> String {
    [&open.repeat(depth), core, &close.repeat(depth)].concat()
}

#[test]
fn a_deep_script_is_refused_whatever_comes_before_it() {
    for start in ["x=", "x=a.in/", "{}/\"/.test(a);x=", "<!-- `\nx="] {
        let project = plugin(&(start.to_owned() + &nested("(", "1", ")", 9_000)));
        project.run("check p").assert(1, "error[script-limit]");
    }
    let project = plugin(&nested("[", "", "]", 400_000));
    project.run("check").assert(1, "nested too deep, or has too many mistakes");
    project.run("install p --into store").assert(1, "error[script-limit]");
}

#[test]
fn a_mistake_in_each_byte_meets_the_limit_of_memory() {
    let with_flags = |count: usize| plugin(&format!("/a/{};", "a".repeat(count)));
    with_flags(1_000).run("check p").assert(1, "error[script-syntax]");
    with_flags(1_000_000).run("check p").assert(1, "too many mistakes, to be read in 200 MiB");
}

#[test]
fn what_a_limit_leaves_unchecked_is_said() {
    for (script, cause) in [
        (" ".repeat(16 << 20), "larger than the limit of 16 MiB"),
        (
            nested("{", &numbered("var a§;", 2_000), "}", 2_000),
            "too many names inside too many blocks",
        ),
        (numbered("require('./§');", 10_000), "only parsed"),
    ] {
        let project = plugin(&script);
        project.run("check p").assert(0, cause);
        project.run("check p --strict").assert(1, "warning[script-limit]");
    }
}

#[test]
fn a_long_script_is_read_to_its_end() {
    let project = plugin(&format!("/*{}*/ missing();", "\n".repeat(5 << 20)));
    project.run("check p --output concise").assert(1, "p/a.js:5242882:4: error[script-name]");
}

#[test]
fn a_script_that_proves_too_costly_here_is_read_in_a_worker() {
    let fields = numbered("#aRatherLongNameOfAField§;", 1_000);
    plugin(&format!("class A {{ {fields} }} missing();"))
        .run("check p")
        .assert(1, "error[script-name]");
}

#[test]
fn typescript_whose_cost_doubles_with_each_level_meets_a_limit() {
    let source = format!("useHostAI();\nx = {};", nested("f < (a = ", "1", ")", 40));
    let project = Project::new(&[("p/src/a.ts", &source)]);
    project.run("init haloforge p").assert(0, "created");
    project.run("check p").assert(0, "warning[script-limit]");
}

#[test]
fn a_path_that_would_overflow_the_resolver_is_not_followed() {
    let path = format!("./{}a", "a/".repeat(200_000));
    plugin(&format!("require('{path}');")).run("check p").assert(1, "too long to be followed");
    let description = format!(r#"{{ "main": "{path}" }}"#);
    let files = [
        ("plugin.json", VALID),
        ("a.js", "require('b');"),
        ("node_modules/b/package.json", &description),
    ];
    Project::new(&files).run("check").assert(1, "too long to be followed");
}
