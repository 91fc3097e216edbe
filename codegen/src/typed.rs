//! A format made from a Rust type, by way of the schema that schemars gives for it.

use std::fmt;
use std::marker::PhantomData;

use plugspec_runtime::internal::{Reading, Route, load_own};
use plugspec_runtime::{FormatHandle, Loaded, MemoryFiles, Report, Syntax};
use schemars::generate::SchemaSettings;
use schemars::transform::RecursiveTransform;
use schemars::{JsonSchema, Schema};
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::edition::Edition;
use crate::error::Error;
use crate::generator::Generator;

/// The format of a host's own type: checks a manifest in any syntax, and gives a `T`.
///
/// ```
/// use plugspec_codegen::TypedFormat;
///
/// #[derive(serde::Deserialize, schemars::JsonSchema)]
/// struct Plugin {
///     name: String,
///     port: Option<u16>,
/// }
///
/// let format = TypedFormat::<Plugin>::new()?;
/// assert_eq!(format.parse_named("plugin.toml", "name = 'echo'")?.manifest.name, "echo");
///
/// let report = format.parse_named("plugin.yaml", "name: echo\nport: 70000").err().unwrap();
/// assert_eq!(report.diagnostics()[0].to_string(), "2:7: error[range]: `port` must be at most 65535, found `70000`");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct TypedFormat<T> {
    format: FormatHandle,
    spares_schema_key: bool,
    manifest: PhantomData<fn() -> T>,
}

impl<T: JsonSchema + DeserializeOwned> TypedFormat<T> {
    /// Makes the schema of `T` and compiles it, in edition 2. Keep the result, since that takes time.
    ///
    /// # Errors
    ///
    /// If the schema is wrong or cannot be honoured, as with a misspelt field of an `x-` keyword.
    pub fn new() -> Result<Self, Error> {
        let opened = Generator::of_type::<T>().open(None)?;
        Ok(Self {
            spares_schema_key: opened.spares_schema_key(),
            format: opened.format,
            manifest: PhantomData,
        })
    }

    /// Reads and validates a manifest in the format's usual syntax, which is JSON unless `x-format` says
    /// otherwise.
    ///
    /// # Errors
    ///
    /// A report of every mistake, if at least one is an error. What only `T`'s own `Deserialize` refuses
    /// comes after the rest is right, under the rule `shape`.
    pub fn parse(&self, bytes: impl AsRef<[u8]>) -> Result<Loaded<T>, Report> {
        self.load(self.format.syntax(), bytes.as_ref(), false)
    }

    /// As [`Self::parse`], in the syntax that the file's name stands for.
    ///
    /// # Errors
    ///
    /// As [`Self::parse`].
    pub fn parse_named(
        &self,
        file_name: &str,
        bytes: impl AsRef<[u8]>,
    ) -> Result<Loaded<T>, Report> {
        self.load(self.format.syntax_of(file_name), bytes.as_ref(), false)
    }

    /// As [`Self::parse_named`], after the format's migrations. Each that applies gives a warning.
    ///
    /// # Errors
    ///
    /// As [`Self::parse`].
    pub fn parse_migrating(
        &self,
        file_name: &str,
        bytes: impl AsRef<[u8]>,
    ) -> Result<Loaded<T>, Report> {
        self.load(self.format.syntax_of(file_name), bytes.as_ref(), true)
    }

    fn load(&self, syntax: Syntax, bytes: &[u8], migrates: bool) -> Result<Loaded<T>, Report> {
        let route = Route { migrates, spares_schema_key: self.spares_schema_key };
        load_own(self.format.engine(), &Reading::new(bytes, syntax), route)
    }
}

impl<T> TypedFormat<T> {
    /// The format without its type: for a `Checker`, and for the schema's text.
    pub fn handle(&self) -> &FormatHandle {
        &self.format
    }
}

impl<T> Clone for TypedFormat<T> {
    fn clone(&self) -> Self {
        Self { format: self.format.clone(), ..*self }
    }
}

impl<T> fmt::Debug for TypedFormat<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("TypedFormat").field(&self.format.id()).finish()
    }
}

impl Generator {
    /// Starts from the schema of a Rust type, in edition 2: the one that [`TypedFormat`] checks with.
    pub fn of_type<T: JsonSchema>() -> Self {
        let settings = SchemaSettings::draft2020_12()
            .for_deserialize()
            .with_transform(RecursiveTransform(state_widths))
            .with_transform(RecursiveTransform(mark_options));
        let schema = settings.into_generator().into_root_schema_for::<T>();
        let path = format!("{}.schema.json", crate::names::snake(&T::schema_name()));
        let files = MemoryFiles::new().with(&path, format!("{:#}\n", schema.as_value()));
        Self::new(path).files(files).edition(Edition::latest())
    }
}

/// The values of the integer type that schemars names in a `format`.
fn integer_range(format: &str) -> Option<[Value; 2]> {
    let (is_signed, bits) = match format.strip_prefix('u') {
        Some(rest) => (false, rest.strip_prefix("int")?),
        None => (true, format.strip_prefix("int")?),
    };
    // A schema must not depend on the machine, so `usize` counts as 64 bits.
    let bits: u32 = if bits.is_empty() { 64 } else { bits.parse().ok()? };
    Some(match (is_signed, bits) {
        (true, 8 | 16 | 32 | 64) => {
            [(i64::MIN >> (64 - bits)).into(), (i64::MAX >> (64 - bits)).into()]
        }
        (false, 8 | 16 | 32 | 64) => [0.into(), (u64::MAX >> (64 - bits)).into()],
        // Their limits are no numbers of serde_json's, and loading enforces them.
        (true, 128) => [Value::Null, Value::Null],
        (false, 128) => [0.into(), Value::Null],
        _ => return None,
    })
}

/// Turns the `format` of a number, which asserts nothing, into bounds.
fn state_widths(schema: &mut Schema) {
    let Some(keywords) = schema.as_object_mut() else { return };
    let format = keywords.get("format").and_then(Value::as_str).unwrap_or_default();
    let range = integer_range(format);
    if range.is_some() || matches!(format, "float" | "double") {
        keywords.shift_remove("format");
    }
    for (keyword, limit) in ["minimum", "maximum"].into_iter().zip(range.into_iter().flatten()) {
        let Some(widest) = limit.as_f64() else { continue };
        let stated = keywords.get(keyword).and_then(Value::as_f64);
        if !stated.is_some_and(
            |stated| if keyword == "minimum" { stated > widest } else { stated < widest },
        ) {
            keywords.insert(keyword.to_owned(), limit);
        }
    }
}

/// Marks each optional key that takes null, which is what an `Option` gives.
fn mark_options(schema: &mut Schema) {
    let required = schema.get("required").and_then(Value::as_array).cloned().unwrap_or_default();
    let properties = schema.get_mut("properties").and_then(Value::as_object_mut);
    for (key, property) in properties.into_iter().flatten() {
        let lists = |keyword: &str, entry: Value| {
            property[keyword].as_array().is_some_and(|all| all.contains(&entry))
        };
        let takes_null = lists("type", json!("null")) || lists("anyOf", json!({ "type": "null" }));
        if takes_null && !required.contains(&json!(key)) {
            property["x-null-is-absent"] = true.into();
        }
    }
}
