//! The runtime's types that a schema states. Each table is handed to the macro that reads them from
//! a schema, and to the one that prints them as Rust.

/// The keywords that are queued, in the order in which they are checked.
macro_rules! each_claim {
    ($implement:ident) => {
        $implement! {
            "x-path" Path,
            "x-string" StringKinds,
            "x-order" KeyOrder,
            "x-unique" Unique,
            "x-reference" Reference,
            "x-compare" Compare,
            "x-apart" Apart,
            "x-acyclic" Acyclic,
            "x-depends" Depends,
            "x-files" Files,
            "x-scripts" Scripts,
            "x-mentions" Mentions,
            "x-avoids" Avoids,
            "x-registers" Registers,
            "x-component" Component,
            "x-native-library" Library,
            "x-image-file" Image,
            "x-embedded-schema" Schema,
            "x-same-as" SameAs,
            "x-catalog" Catalog,
        }
    };
}

/// The structs. `field = "key"` is for a key of another name, and the empty key is never stated.
macro_rules! each_record {
    ($implement:ident) => {
        $implement! {
            Path<'s> {
                kind, parent, presence, max_bytes, suffixes, exact_in, as_module, made_from,
                bundled, base, default = ""
            }
            Base<'s> { path, default }
            FileDemand<'s> {
                matching = "match", within, except, beside, presence, max_bytes, kinds, not_kinds
            }
            Globs<'s> { glob, path, from, file, ignore_case }
            KeyOrder<'s> { first, rest }
            Unique<'s> { each, by }
            Column<'s> { key, fallback, normalize }
            Reference<'s> { from, within, to, values, map, normalize }
            Within<'s> { among, by, named }
            Compare<'s> { value, at_least, at_most, order = "as" }
            Mentions<'s> {
                values, implied, scripts, extensions, names, reach = "as", missing, undeclared
            }
            Avoids<'s> { scripts, extensions, names, unless_declared }
            Scripts<'s> {
                scripts, extensions, loader, hooks, synchronous, include, engine, settings
            }
            ScriptEngine<'s> { globals, api, modules, lacks, since }
            Api<'s> { version, adds }
            Settings<'s> { keys, also, passed, are_text }
            Passed<'s> { to, argument, member }
            Registers<'s> { bundle, sources, extensions, function, id }
            Apart<'s> { each, from, normalize, prefix }
            Acyclic<'s> { each, by, needs }
            Depends<'s> {
                each, id, range, ranges, path, is_optional = "optional",
                allows_cycles = "allowCycles"
            }
            ScriptPath<'s> { path, default }
            Component<'s> {
                path, world, package, exports, functions, imports, shared_imports, features
            }
            Library<'s> { path, targets, exports }
            Image<'s> { path, svg }
            Schema<'s> { schema, defaults, as_text }
            SameAs<'s> { file, value }
            Catalog<'s> { files, default, references, prefix, placeholders, function }
            Placeholders<'s> { types, most }
            Facts<'s> {
                id, host, file_names = "fileName", syntax, edition, version, corrections, id_key,
                version_key, name_key, unknown_keys, reader, signs, relatives, package, registry,
                archives, changes, starter_files, releases, any_version_is_release, migrations
            }
            Relative<'s> { name, file_name, signs }
            Migration<'s> {
                rename, moved = "move", remove, set, replace, to, from, value, within = "in",
                when = "if", unless
            }
            Reader<'s> {
                max_bytes, repeated_keys, plain_integers, scalars_as_text, null_is_absent, tolerates
            }
            Packaging<'s> {
                extensions, max_plugins, manifest_depth, manifest_by_suffix, repairs_backslashes,
                max_entries, max_bytes, max_plugin_bytes, max_depth, folder_is_id, guards_downgrade,
                keeps_folder_name, reads_in_sequence, only, left_out, ignore, front_ends, back_end,
                receipt
            }
            BackEnd<'s> { projects, libraries, systems, folder }
            Archives<'s> { of, each, url, size, sha256, same, signature }
            Signing<'s> { value, over, key_variable }
            RegistryLayout { depth, keeps_versions }
            Receipt<'s> { file, manifest_key, path_key, removal_marker, keys, without_defaults }
            Tracked<'s> { noun, each, by, label, fixed, implied, removed, added, watched }
            Watched<'s> { keys, when, impact }
        }
    };
}

/// The enums, which a schema states by the names of their variants.
macro_rules! each_choice {
    ($implement:ident) => {
        $implement! {
            PathKind { File, Folder, Any }
            ParentSegments { Forbidden, Inside, Allowed }
            Necessity { Required, Built, Advised }
            Presence { Required, Forbidden }
            Order { Number, Version, Pep440 }
            OtherKeys { Any, Sorted }
            StringKind {
                Semver, NpmRange, CargoRange, Pep440, Pep440Range, Spdx, SpdxOsi, Url, Glob
            }
            Ranges { Npm, Cargo, Pep440 }
            Reach { Name, Global }
            Loader { Joined, Commonjs, Bundle }
            Construct {
                Accessors, Decorators, EsModule, Hashbang, ImportPhases, RegexpDuplicateNames,
                RegexpModifiers, RegexpSets, RegexpVFlag, TopLevelAwait, Using
            }
            UnknownKeys { Warn, Ignore }
            RepeatedKeys { LastWins, KnownRefused, Refused }
            Gravity { Breaking, Review, Note }
            Movement { Changed, Raised, Lowered, Reordered }
            Origin { Specification, Host, Safety, Advice }
            Syntax { Json, Lua, Jsonc, Yaml, Toml }
            Normalize {
                Trim, Lowercase, Uppercase, WitName, StripDots, LeadingDot, ForwardSlashes,
                Underscores, NoDots, StripV
            }
        }
    };
}

pub(crate) use {each_choice, each_claim, each_record};
