//! The fix for the order of keys, on seeded files in four syntaxes.

use fastrand::Rng;
use plugspec_runtime::Syntax;
use plugspec_runtime::internal::Reading;
use serde_json::{Value, json};

use crate::format_of;
use crate::migration::{Random, SYNTAXES};

fn notes(text: &str) -> Vec<&str> {
    let mut notes =
        Vec::from_iter(text.split(" note ").skip(1).filter_map(|rest| rest.split('.').next()));
    notes.sort_unstable();
    notes
}

/// By serde_json's own order of members.
fn is_in_order(value: &Value) -> bool {
    match value {
        Value::Array(items) => items.iter().all(is_in_order),
        Value::Object(members) => {
            members.keys().is_sorted_by_key(|key| (key != "c", key))
                && members.values().all(is_in_order)
        }
        _ => true,
    }
}

#[test]
fn the_fix_orders_keys_and_keeps_values_and_comments() {
    let format = format_of(&json!({
        "additionalProperties": { "$ref": "#" },
        "items": { "$ref": "#" },
        "x-order": { "first": ["c"], "rest": "sorted" },
    }));
    for syntax in SYNTAXES {
        let (mut faulty, mut mended) = (0, 0);
        for seed in 0..300 {
            let mut random = Random(Rng::with_seed(seed));
            let value = random.object(2);
            let text = random.file(&value, syntax);
            let has_findings = |text: &str| !format.check_as(syntax, text.as_bytes()).is_valid();
            let fixed = format.fix_as(text.as_bytes(), syntax, &[]);
            let fixed = fixed.map_or(text.clone(), |bytes| String::from_utf8(bytes).unwrap());
            let read = Reading::new(fixed.as_bytes(), syntax).root().to_value();
            assert_eq!((&read, notes(&fixed)), (&value, notes(&text)), "{text}\n{fixed}");
            // TOML's tables with a header must follow the plain keys, whatever their names.
            if syntax != Syntax::Toml {
                assert_eq!(has_findings(&text), !is_in_order(&value), "{text}");
                assert_eq!(has_findings(&fixed), !is_in_order(&read), "{fixed}");
            }
            faulty += usize::from(has_findings(&text));
            mended += usize::from(has_findings(&text) && !has_findings(&fixed));
        }
        println!("{syntax}: {mended} of {faulty} are mended");
        assert!(faulty > 100 && mended * 10 >= faulty * 9, "{syntax}: {mended} of {faulty}");
    }
}
