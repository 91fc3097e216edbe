//! Each way to get from bytes to a verdict or a value. All must answer yes on the fixtures.

use std::hint::black_box;
use std::sync::LazyLock;

use jsonschema::json::JsonText;
use plugspec::Format;
use plugspec_runtime::Syntax;
use plugspec_runtime::internal::Reading;
use serde_json::Value;

pub type Contender = fn(&[u8]) -> bool;

pub const NAMES: [&str; 9] = [
    "`check`",
    "`Value` + macro",
    "`JsonText`",
    "`parse`",
    "`Value` + macro + typify",
    "jiter skip",
    "our reader",
    "jsonc-parser",
    "json-spanned-value",
];

const READERS: [Contender; 4] = [
    |bytes| jiter::Jiter::new(bytes).next_skip().is_ok(),
    |bytes| !black_box(Reading::new(bytes, Syntax::Json)).is_broken(),
    |bytes| {
        str::from_utf8(bytes).is_ok_and(|text| {
            black_box(jsonc_parser::parse_to_ast(text, &Default::default(), &Default::default()))
                .is_ok()
        })
    },
    |bytes| {
        black_box(json_spanned_value::from_slice::<json_spanned_value::spanned::Value>(bytes))
            .is_ok()
    },
];

macro_rules! formats {
    ($($id:ident $schema:tt)*) => {
        $(mod $id {
            #[jsonschema::validator(path = $schema)]
            pub struct Compiled;

            #[allow(warnings, clippy::all)]
            pub mod typed {
                include!(concat!(env!("OUT_DIR"), "/", stringify!($id), ".rs"));
            }
        })*

        /// In the order of [`NAMES`].
        pub fn all() -> Vec<(&'static Format, Vec<Contender>)> {
            vec![$({
                static VALIDATOR: LazyLock<jsonschema::Validator<JsonText>> = LazyLock::new(|| {
                    let schema = serde_json::from_str(plugspec::$id::FORMAT.schema()).unwrap();
                    jsonschema::options_for::<JsonText>().build(&schema).unwrap()
                });
                fn validated(bytes: &[u8]) -> Option<Value> {
                    serde_json::from_slice(bytes).ok().filter($id::Compiled::is_valid)
                }
                let own: [Contender; 5] = [
                    |bytes| plugspec::$id::FORMAT.check(bytes).is_valid(),
                    |bytes| validated(bytes).is_some(),
                    |bytes| JsonText::parse(bytes).is_ok_and(|text| VALIDATOR.is_valid(text.root())),
                    |bytes| black_box(plugspec::$id::Manifest::parse(bytes)).is_ok(),
                    |bytes| black_box(validated(bytes).map(serde_json::from_value::<$id::typed::Manifest>)).is_some(),
                ];
                (&plugspec::$id::FORMAT, own.into_iter().chain(READERS).collect())
            }),*]
        }
    };
}

formats! {
    haloforge "../../generated/src/haloforge/schema.json"
    lyrico "../../generated/src/lyrico/schema.json"
    simplewebserver "../../generated/src/simplewebserver/schema.json"
    stellatune "../../generated/src/stellatune/schema.json"
}
