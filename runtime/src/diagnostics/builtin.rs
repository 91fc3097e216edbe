//! The rules that every format shares.

use crate::diagnostics::{Origin, Rule, Severity};

macro_rules! rules {
    ($($name:ident $id:literal $severity:ident $origin:ident $($marked:ident)?: $summary:literal, $help:literal;)*) => {
        $(
            #[doc = $summary]
            pub static $name: Rule =
                Rule::builtin($id, Severity::$severity, Origin::$origin, $summary, $help)$(.$marked())?;
        )*
        /// Every shared rule.
        pub static ALL: &[&Rule] = &[$(&$name),*];
    };
}

rules! {
    BYTE_ORDER_MARK "byte-order-mark" Error Host:
        "the file starts with a byte-order mark",
        "save the file as UTF-8 without a byte-order mark (BOM); hosts refuse one";
    ENCODING "encoding" Error Host fatal:
        "the file is not UTF-8",
        "save the file as UTF-8; hosts read nothing else";
    EMPTY_FILE "empty-file" Error Specification fatal:
        "the file is empty",
        "write a manifest here; `plugspec init` makes a minimal one";
    SYNTAX "syntax" Error Specification fatal:
        "the text is not valid JSON, Lua, YAML or TOML",
        "correct the syntax at the marked place";
    COMMENT "comment" Error Host:
        "JSON does not allow comments",
        "remove the comment; the host reads strict JSON";
    TRAILING_COMMA "trailing-comma" Error Host:
        "JSON does not allow a trailing comma",
        "remove the comma after the last entry";
    MISSING_COMMA "missing-comma" Error Specification:
        "a comma is missing between two entries",
        "add a comma after the first entry";
    PUNCTUATION "punctuation" Error Specification:
        "full-width punctuation or an unusual space stands where ASCII belongs",
        "retype it with the keyboard in English (half-width) mode";
    QUOTES "quotes" Error Specification:
        "a string or key has curly quotes, single quotes or none",
        "put straight double quotes (\") around it";
    REPEATED_KEY "repeated-key" Warning Host:
        "a key stands twice in one object; an error where the host refuses that",
        "keep one of them";
    NUMBER_RANGE "number-range" Error Host:
        "a number is too large to represent, or is not a number",
        "use a finite number";
    LUA_EVALUATION "lua-evaluation" Error Specification fatal:
        "a computed Lua manifest fails, or reaches outside the sandbox",
        "return a table built with the `string`, `table` and `math` libraries alone";
    LUA_IGNORED "lua-ignored" Warning Host:
        "part of a Lua table is not data that the host reads",
        "make each table either a list without gaps or a record, holding plain values";
    LUA_UNDEFINED "lua-undefined" Warning Advice:
        "a value in a Lua table is an undefined variable, which Lua reads as `nil`",
        "put text in quotes; write `true`, `false` and `nil` in lower case";
    LUA_DIALECT "lua-dialect" Warning Host error_in_package:
        "a computed Lua manifest uses something that LuaJIT may answer otherwise; an error in a package",
        "do without it: keep lists free of gaps, for example, and sort the keys that `pairs` gives";
    SIZE_LIMIT "size-limit" Error Limit fatal:
        "the manifest is larger than its limit",
        "move bulky content into files of its own";
    NESTING_LIMIT "nesting-limit" Error Limit fatal:
        "values are nested more than 128 levels deep",
        "flatten the structure";
    LUA_LIMIT "lua-limit" Error Limit fatal:
        "a computed Lua manifest uses too much time or memory",
        "look for a loop that never ends, or return a literal table";

    PATTERN_LIMIT "pattern-limit" Error Limit fatal: "matching the schema's patterns takes too many steps",
        "shorten the text, or ask the format's owner for a pattern without back-references or huge repeats";
    TYPE "type" Error Specification:
        "a value has the wrong type",
        "give a value of the expected type";
    REQUIRED "required" Error Specification:
        "a required key is missing",
        "add the key";
    ENUM "enum" Error Specification:
        "a value is not among the allowed ones",
        "use one of the allowed values, in exactly that case";
    RANGE "range" Error Specification:
        "a number is outside its range",
        "choose a number within the range";
    LENGTH "length" Error Specification:
        "a string, list or object is too short or too long",
        "keep to the stated length";
    PATTERN "pattern" Error Specification:
        "a string does not match its pattern",
        "rewrite the text to match the pattern";
    STRING_FORMAT "string-format" Error Specification: "a string is not the date, address, version or the like that the schema asks for",
        "write it like the example";
    INCOMPARABLE "incomparable" Warning Advice:
        "a version or number cannot be compared with its bound or range, so that rule went unchecked",
        "write a version as up to three numbers, such as `1.2.0`";
    KEY_ORDER "key-order" Error Specification:
        "the keys of an object are not in the order that the format asks for",
        "move the key";
    DUPLICATE "duplicate" Error Specification:
        "a value that must be unique is repeated",
        "remove or change one of them";
    FORBIDDEN "forbidden" Error Specification:
        "a key or value is not allowed at this place",
        "remove it";
    SHAPE "shape" Error Specification:
        "a value fits none of its allowed forms, or more than one",
        "compare the value with the format's reference";
    INTEGER_SYNTAX "integer-syntax" Error Host:
        "an integer is written with a fraction or exponent",
        "write plain digits; the host refuses `1.0` and `1e2` for an integer";
    EMBEDDED_JSON "embedded-json" Error Specification:
        "a string that must hold JSON does not",
        "put JSON text in the string, with its quotes escaped; `\"{}\"` is an empty object";
    UNKNOWN_KEY "unknown-key" Warning Advice:
        "a key is not part of the format",
        "remove it; the host ignores this key";
    RETIRED_KEY "retired-key" Warning Specification:
        "a key is no longer used",
        "remove it";
    DEPRECATED_KEY "deprecated-key" Warning Specification: "a key still works, but is on its way out",
        "see the format's reference for what replaces it";
    DEPRECATED_VALUE "deprecated-value" Warning Specification:
        "a value still works, but is on its way out",
        "see the format's reference for what replaces it";
    OLD_MANIFEST "old-manifest" Warning Specification:
        "a host loaded the manifest by way of the format's migrations",
        "run `plugspec migrate` to update the file";
    MIGRATION "migration" Error Specification fatal:
        "one of the format's migrations cannot be done on the manifest",
        "make this change by hand";
    UNSAFE_PATH "unsafe-path" Error Safety:
        "a path is absolute or leaves the package, on some operating system",
        "give a path relative to the manifest's folder that stays inside it";
    PATH_BACKSLASH "path-backslash" Warning Advice:
        "a path has a backslash",
        "separate folders with `/`, which works on every operating system";

    MISSING_FILE "missing-file" Error Host:
        "a declared or required file or folder is not in the package",
        "add it to the package, or correct the path";
    MISSING_BUILD_OUTPUT "missing-build-output" Warning Host:
        "a declared build output is not there; an error in an archive, in `pack` and in `install`",
        "build the plugin before you package it, or correct the path";
    FILE_CASE "file-case" Error Host:
        "a declared path differs from the real name by case",
        "match the case exactly; only some file systems ignore it";
    FILE_KIND "file-kind" Error Host:
        "a declared path names a folder instead of a file, or the reverse",
        "point the path at the right kind of entry";
    FILE_SIZE "file-size" Error Host:
        "a file is larger than the host allows",
        "shrink or split the file";
    FILE_CONTENT "file-content" Error Host:
        "a file's first bytes show that it is of the wrong kind",
        "convert or remove the file; renaming it is not enough";
    FORBIDDEN_FILE "forbidden-file" Error Host:
        "the package holds a file or folder that the format forbids there",
        "remove or move it";
    LEFT_OUT "left-out" Error Host:
        "an author's glob leaves out a file that the manifest declares or a script loads; a warning where loading may not reach it",
        "narrow the glob, or take the file back with a later one that starts with `!`";
    SECRET "secret" Error Safety:
        "`pack` would publish a `.env` file, a private key or an access token",
        "remove it, or list the file in `.plugspecignore`; if it is meant to be public, allow the rule `secret`";
    GIT_IGNORED "git-ignored" Warning Advice:
        "`pack` takes files that git ignores, and that neither the manifest nor a script names",
        "list them in `.plugspecignore`, unless the plugin needs them";
    STRAY_IGNORE_FILE "stray-ignore-file" Warning Advice:
        "`pack` met a `.plugspecignore` above or below the manifest's folder, where it has no effect",
        "move its lines into the `.plugspecignore` beside the manifest";
    DEBUG_BUILD "debug-build" Warning Advice:
        "`pack --target` found only a debug build of the library",
        "build it with `cargo build --release`";
    BAD_ARCHIVE "bad-archive" Error Host fatal:
        "the archive is cut short, damaged, encrypted or not a ZIP",
        "create it again as an ordinary ZIP: stored or deflated, without a password";
    PACKAGE_LIMIT "package-limit" Error Limit fatal:
        "a package has too many entries or bytes, or is nested too deep",
        "leave sources and build folders out of the package";
    PACKAGE_LAYOUT "package-layout" Error Host fatal:
        "the manifest is not where the host looks for it, or there is more than one",
        "zip the contents of one plugin's folder, with the manifest at the top";
    ENTRY_NAME "entry-name" Error Safety:
        "an entry's name is unsafe on some operating system",
        "create the package again with plain relative names";
    ENTRY_BACKSLASH "entry-backslash" Error Host:
        "an archive entry's name has a backslash; a warning where the host repairs it",
        "ZIP names must use forward slashes: rebuild with `tar -a -cf`, 7-Zip or PowerShell 7";
    NAME_COLLISION "name-collision" Error Safety:
        "two entries would land on the same file",
        "rename one; Windows and macOS treat names that differ by case as the same";
    LINK "link" Error Safety:
        "the package holds a link or special file; a warning in a source folder if it stays inside",
        "replace it with what it points to; no host installs a link";
    STRAY_ENTRY "stray-entry" Warning Advice:
        "the archive holds `__MACOSX` metadata, or files outside every plugin",
        "leave them out of the archive; they are not installed";
    SCRIPT_SYNTAX "script-syntax" Error Host:
        "a script is not valid JavaScript for the way that the host loads it",
        "correct the script at the marked place";
    SCRIPT_LIMIT "script-limit" Error Limit:
        "a script is nested too deep to be read; a warning where it is too large, or the host does not load it",
        "flatten the expression or the blocks";
    SCRIPT_NAME "script-name" Error Host:
        "a script uses a name that neither it nor the host defines; a warning where loading may not reach it",
        "define it, or test for it with `typeof`";
    SCRIPT_API "script-api" Warning Host:
        "a script calls a function of a later host API than the manifest asks for",
        "raise the version in the manifest, or test for the function first";
    SCRIPT_ORDER "script-order" Error Host:
        "a script uses a variable before it has a value; a warning where loading may not reach it",
        "declare it before its first use";
    SCRIPT_THROWS "script-throws" Error Host:
        "a statement throws whenever it runs; a warning where loading may not reach it",
        "correct the script at the marked place";
    SCRIPT_IMPORT "script-import" Error Host:
        "a script loads a module or file that the package lacks; a warning where loading may not reach it",
        "add it to the package, or correct the name";
    SCRIPT_ASYNC "script-async" Warning Host:
        "a function is `async`, but the host does not wait for its result",
        "remove `async` and `await`, and return the value itself";
    SCRIPT_KEY "script-key" Warning Advice:
        "a script asks for a setting or a translation that the plugin does not declare",
        "declare it, or correct the key";
    SCRIPT_MODULE "script-module" Error Host:
        "a script that the host loads with `require` is an ES module; a warning where later releases take one",
        "write it as CommonJS and name it `.cjs`, or remove `\"type\": \"module\"` from `package.json`";
    SCRIPT_REDECLARED "script-redeclared" Error Host:
        "scripts that the host joins declare one name twice, so that none of them runs",
        "rename one, or wrap each script in a function";
    SCRIPT_REPLACED "script-replaced" Warning Advice:
        "scripts that the host joins declare one function twice, and only the last counts",
        "rename one, or remove the one that is not needed";
    SCRIPT_TWICE "script-twice" Warning Host:
        "the host loads one script twice; an error if that makes it throw",
        "keep the entry outside the included folders, and no folder inside another";
    SCRIPT_EXPORT "script-export" Warning Advice:
        "a module does not export a function that the host calls",
        "add it to `module.exports`";
    OTHER_FORMAT "other-format" Error Specification fatal:
        "a manifest is in another format of the same host, which is not checked",
        "check it with that format's own schema, or exclude it in `plugspec.toml`";
    REPEATED_ID "repeated-id" Error Host:
        "two plugins in one archive or plugins folder share an id, or two in a registry an id and a version; a warning in a search",
        "give each plugin an id of its own";
    MISSING_MANIFEST "missing-manifest" Error Host fatal:
        "a folder, archive or link of a registry is no plugin",
        "add the manifest, or list this under `exclude` in the registry's `plugspec.toml`";
    MISSING_DEPENDENCY "missing-dependency" Error Host:
        "a plugin needs another that the registry lacks",
        "add that plugin to the registry, or correct the id";
    DEPENDENCY_VERSION "dependency-version" Error Host:
        "no version of a needed plugin is in the range; a warning at the plugin that is needed",
        "change the range, or add a version that is in it";
    DEPENDENCY_CYCLE "dependency-cycle" Error Host:
        "plugins need each other in a circle, so that none can be loaded first",
        "remove one of these dependencies, or move what they share into another plugin";
    ARCHIVE_MISMATCH "archive-mismatch" Error Host:
        "an entry of a catalogue differs from its archive",
        "write the catalogue again with `plugspec catalog`, from the archives that you publish";
    SIGNATURE "signature" Error Safety:
        "an entry of a catalogue is not signed by the given public key",
        "sign it again after any change, and check that the public key is the signer's";
    UNVERIFIED "unverified" Warning Advice:
        "an entry of a catalogue could not be compared with its archive, or its signature with a key",
        "put the archives beside the catalogue, or check its text alone with `--manifest-only`";
    EXTENSION_FAILED "extension-failed" Error Limit fatal:
        "the format owner's code could not finish its checks",
        "mend what the message names, or tell the format's owner";
}
