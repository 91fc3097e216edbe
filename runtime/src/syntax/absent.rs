//! Stands in for a syntax whose feature is off, and refuses every file.

macro_rules! absent {
    ($module:ident $name:literal $id:literal $extensions:expr) => {
        #[cfg(not(feature = $id))]
        pub(super) mod $module {
            use crate::diagnostics::{Finding, builtin};
            use crate::syntax::{Language, json, tree::Parse};

            const CAUSE: &str = concat!("this program was built without a reader for ", $name);
            const HELP: &str = concat!("build it with the `", $id, "` feature of plugspec-runtime");

            pub(in crate::syntax) static LANGUAGE: Language = Language {
                name: $name,
                id: $id,
                extensions: $extensions,
                read_clean: |_, _| None,
                read: |_, _| {
                    Parse::refused(Finding::at_span(&builtin::SYNTAX, 0..0, CAUSE).with_help(HELP))
                },
                write: |_| Err(CAUSE.to_owned()),
                lookalikes: &[],
                ..json::STRICT
            };
        }
    };
}

absent!(toml "TOML" "toml" &["toml"]);
absent!(yaml "YAML" "yaml" &["yaml", "yml"]);
