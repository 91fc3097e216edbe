use std::fs;
use std::process::Command;

use themecheck::theme::Manifest;

const DUSK: &str = include_str!("../themes/dusk/theme.json");

#[test]
fn a_theme_loads_with_its_defaults() {
    let theme = Manifest::parse(DUSK).unwrap().manifest;
    assert_eq!((theme.default.as_str(), theme.opacity), ("dark", 1.0));
}

#[test]
fn the_checker_applies_the_path_rule_and_the_cross_field_rule() {
    let check = |folder: &str| {
        Command::new(env!("CARGO_BIN_EXE_themecheck")).args(["check", folder]).output().unwrap()
    };
    assert!(check("themes").status.success());

    let folder = concat!(env!("CARGO_TARGET_TMPDIR"), "/broken-theme");
    fs::create_dir_all(folder).unwrap();
    fs::write(format!("{folder}/theme.json"), DUSK.replace(r#": "dark""#, r#": "drak""#)).unwrap();
    let text = String::from_utf8(check(folder).stdout).unwrap();
    assert!(text.contains("[missing-file]") && text.contains("[theme/unknown-variant]"), "{text}");
}
