//! A host whose format is its own serde structs.
//!
//! `cargo run -p typed-host -- FILE` loads a manifest in JSON, YAML, TOML or Lua. Without a file it
//! prints the schema, for editors and for `plugspec compat`.

use std::error::Error;

use plugspec_codegen::TypedFormat;
use schemars::JsonSchema;
use serde::Deserialize;

/// A job that the host runs again and again.
#[derive(Debug, Deserialize, JsonSchema)]
#[schemars(extend("x-format" = { "id": "job", "fileName": ["job.toml", "job.yaml"], "idKey": "name" }))]
struct Job {
    name: String,
    /// The script to run.
    #[schemars(extend("x-path" = {}))]
    main: String,
    every: Interval,
    /// How often to try again after a failure.
    retries: Option<u8>,
}

/// A number of minutes, such as `15m`.
#[derive(Debug, Deserialize, JsonSchema)]
#[serde(try_from = "String")]
struct Interval(u32);

impl TryFrom<String> for Interval {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let minutes = text.strip_suffix('m').and_then(|digits| digits.parse().ok());
        minutes.map(Self).ok_or("write minutes like `15m`")
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let format = TypedFormat::<Job>::new()?;
    let Some(path) = std::env::args().nth(1) else {
        print!("{}", format.handle().schema());
        return Ok(());
    };
    match format.parse_named(&path, std::fs::read(&path)?) {
        Ok(loaded) => {
            eprint!("{}", loaded.warnings);
            let Job { name, main, every: Interval(minutes), retries } = loaded.manifest;
            println!(
                "{name} runs {main} every {minutes} minutes, with {} retries",
                retries.unwrap_or(0)
            );
            Ok(())
        }
        Err(report) => {
            eprintln!("{report}");
            std::process::exit(1)
        }
    }
}

#[test]
fn the_sample_loads_and_a_wrong_interval_has_its_place() {
    let (format, text) = (TypedFormat::<Job>::new().unwrap(), include_str!("../job.toml"));
    assert_eq!(format.parse(text).unwrap().manifest.every.0, 15);
    let report = format.parse(text.replace("15m", "soon")).unwrap_err();
    assert_eq!(
        report.diagnostics()[0].to_string(),
        "3:9: error[shape]: `every` cannot be loaded: write minutes like `15m`"
    );
}
