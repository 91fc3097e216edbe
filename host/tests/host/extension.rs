//! Where an extension has its say. What it can say is in the conformance cases.

use plugspec_host::extension::{Extension, Failure, Finding, Origin, Rule, Severity, Subject};
use plugspec_host::{Error, Store};

use crate::fixtures::{checker, release, store, write};

static NEVER: Rule = Rule::new("lyrico/never", Severity::Error, Origin::Host, "it is refused", "");

struct Refusing(&'static str);

impl Extension for Refusing {
    fn format(&self) -> &str {
        self.0
    }

    fn rules(&self) -> Vec<&'static Rule> {
        vec![&NEVER]
    }

    fn check(&self, _: &Subject) -> Result<Vec<Finding>, Failure> {
        Ok(vec![
            Finding::at_pointer(&NEVER, "/id", "no"),
            Finding::at_line(&NEVER, "source.js", 1, "no"),
        ])
    }
}

#[test]
fn it_refuses_new_plugins_and_hides_no_installed_one() {
    let home = tempfile::tempdir().unwrap();
    let plugin = write(home.path().join("source"), &release("org.a", 1));
    store(&home).install(&plugin).unwrap();

    let strict = checker().extension(Refusing("lyrico"));
    let archive = home.path().join("a.zip");
    assert!(matches!(strict.pack(&plugin, Some(&archive)), Err(Error::Invalid(_))));
    assert_eq!(strict.load_order([&plugin]).refused.len(), 1);
    let strict_store = Store::new(home.path().join("plugins"), strict.clone());
    assert!(matches!(strict_store.install(&plugin), Err(Error::Invalid(_))));
    assert_eq!(strict_store.list().unwrap().plugins[0].id, "org.a");
    assert_eq!(strict_store.uninstall("org.a").unwrap().len(), 1);

    strict.allow(["lyrico/never"]).pack(&plugin, Some(&archive)).unwrap();
    checker().extension(Refusing("mydaw")).pack(&plugin, Some(&archive)).unwrap();
}

#[cfg(feature = "scripts")]
#[test]
fn its_findings_in_a_script_join_ours() {
    let home = tempfile::tempdir().unwrap();
    let mut files = release("org.a", 1);
    files.insert("source.js".to_owned(), "function searchSongs() {}\nmissing();".to_owned());
    let plugin = write(home.path().join("source"), &files);
    let reports = checker().extension(Refusing("lyrico")).check(plugin).unwrap();
    let rules = Vec::from_iter(reports[1].report.diagnostics().iter().map(|one| one.rule.id()));
    assert_eq!((reports.len(), &rules[..]), (2, &["lyrico/never", "script-name"][..]));
}

#[cfg(feature = "descriptions")]
mod describing {
    use plugspec_host::extension::form::{Control, Field, Form, Group};
    use plugspec_host::extension::{Description, Extension, Failure, Offer, Statement, Subject};
    use plugspec_host::{Checker, MemoryFiles};

    struct Telling;

    impl Extension for Telling {
        fn format(&self) -> &str {
            "simplewebserver"
        }

        fn describe(
            &self,
            subject: &Subject,
            description: &mut Description,
        ) -> Result<(), Failure> {
            let locale = subject.locale().ok_or("no locale")?;
            description.add_section("own", "Own", [Statement::new("locale", locale)]);
            description.add_section("empty", "Empty", []);
            let fields = vec![Field::new("k", "K", Control::Text)];
            description.forms.push(Form::new("form", "Form", vec![Group::new(None, fields)]));
            Ok(())
        }

        fn offers(&self, _: &Subject, file_name: &str) -> Result<Vec<Offer>, Failure> {
            panic!("not {file_name}")
        }
    }

    #[test]
    fn its_sections_come_first_and_its_failures_are_named() {
        let files = MemoryFiles::new()
            .with("p/plugin.json", r#"{ "id": "a", "name": "A", "script": "a.js" }"#);
        let checker = Checker::new(plugspec::FORMATS).files(files).extension(Telling);
        let plugin = checker.open_plugin("p".as_ref()).unwrap();
        let sections = plugin.describe(Some("de")).unwrap().unwrap().description.sections;
        assert_eq!(Vec::from_iter(sections.iter().map(|one| &*one.id)), ["own", "form", "files"]);
        assert_eq!(sections[0].statements[0].text, "de");
        assert!(plugin.describe(None).unwrap_err().to_string().ends_with("`: no locale"));
        assert!(plugin.offers("a.txt").unwrap_err().to_string().ends_with("panicked: not a.txt"));
    }
}
