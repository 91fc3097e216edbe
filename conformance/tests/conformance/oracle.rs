//! Our generated validators against the jsonschema crate, which shares no code with them.

use jsonschema::Validator;
use plugspec::{Format, Syntax};
use plugspec_conformance::assert_check_is_sound;
use plugspec_runtime::internal::Reading;
use plugspec_runtime::support::Engine;
use serde_json::Value;

use crate::case;
use crate::mutation::Mutator;

struct Oracle {
    format: &'static Format,
    canonical: Validator,
    editor: Validator,
}

impl Oracle {
    /// Returns whether the manifest is valid by every rule.
    fn judge(&self, manifest: &Value) -> bool {
        let (format, json) = (self.format, format!("{manifest:#}"));
        // As JSON for every format: Lua has no null, and one spelling for `[]` and `{}`.
        let document = Reading::new(json.as_bytes(), Syntax::Json);
        let inspection = format.generated().inspect(Default::default(), &document);
        // Edition 2 passes over a `$schema` that the schema does not list.
        let mut bare = manifest.clone();
        if let (Some(2), Some(members)) = (format.generated().facts.edition, bare.as_object_mut()) {
            members.shift_remove("$schema");
        }
        let (ours, theirs) =
            (inspection.satisfies_standard_keywords(), self.canonical.is_valid(&bare));
        let report = inspection.into_report(&[]);
        assert_eq!(ours, theirs, "{}: the verdicts differ on {json}\n{report}", format.id());
        assert!(theirs || !report.is_valid(), "{}: an error was dropped from {json}", format.id());
        let is_fine_in_editors = !report.is_valid() || self.editor.is_valid(&bare);
        assert!(is_fine_in_editors, "{}: the editor schema refuses {json}", format.id());
        let text = format.syntax().write(manifest).unwrap_or_default();
        assert_check_is_sound(format, format.syntax(), text.as_bytes());
        report.is_valid()
    }
}

#[test]
fn verdicts_equal_those_of_jsonschema() {
    let wanted = std::env::var("PLUGSPEC_MUTATIONS").map_or(2_500, |count| count.parse().unwrap());
    let (cases, count) = (case::all(), usize::div_ceil(wanted, plugspec::FORMATS.len()));
    for (seed, format) in (0..).zip(case::formats()) {
        let schemas = [format.schema(), format.editor_schema()]
            .map(|text| serde_json::from_str(text).unwrap());
        let [canonical, editor] = schemas.each_ref().map(|schema| {
            jsonschema::options().should_validate_formats(true).build(schema).unwrap()
        });
        let oracle = Oracle { format, canonical, editor };
        let own = || cases.iter().filter(|case| case.format == format);
        let all: Vec<_> =
            own().filter(|case| !case.is_slow()).filter_map(|case| case.value()).collect();
        all.iter().for_each(|manifest| _ = oracle.judge(manifest));

        let seeds: Vec<_> =
            own().filter(|case| case.is_valid).filter_map(|case| case.value()).collect();
        let mut mutator = Mutator::new(seed, &schemas[0], &all);
        let accepted = seeds
            .iter()
            .cycle()
            .take(count)
            .filter(|seed| oracle.judge(&mutator.mutate(seed)))
            .count();
        println!(
            "oracle {:16} agrees on {} cases and {count} mutations, {accepted} of them valid",
            format.id(),
            all.len()
        );
        assert!(
            count < 100 || (count / 10..count * 9 / 10).contains(&accepted),
            "mutations lean one way"
        );
    }
}
