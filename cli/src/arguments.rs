//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, ValueEnum};
use plugspec_codegen::Dialect;

/// Checks plugin manifests and packages
#[derive(Parser)]
#[command(after_help = "Exit codes: 0 no error, 1 errors found, 2 the job could not be done.")]
// Building every command's arguments would take longer than checking a file.
#[command(defer = true)]
pub(crate) enum Command {
    /// Check manifests, plugin folders and archives
    Check(Check),
    /// Print a manifest as JSON, with defaults applied
    Show {
        /// A manifest, folder or archive, or `-` for standard input
        path: PathBuf,
        #[command(flatten)]
        selection: Selection,
    },
    /// Tell what the host does with a plugin, or with each in a folder
    Describe(Describe),
    /// Serve a page with a plugin's settings form, which follows its files
    #[cfg(feature = "preview")]
    Preview(Preview),
    /// Describe a rule
    Explain {
        /// A rule id, as diagnostics show it in brackets
        rule: String,
        #[command(flatten)]
        own: OwnSchema,
    },
    /// List the formats, and the releases of their hosts
    Formats {
        #[command(flatten)]
        own: OwnSchema,
    },
    /// Print a format's schema for editors (draft-07)
    Schema(Schema),
    /// Write a small plugin to start from. Nothing is overwritten
    Init(Init),
    /// Rewrite manifests of an older revision of their format, keeping comments and layout
    Migrate(Migrate),
    /// Tell what a release changes for users. Exits with 1 if it breaks them
    Diff(Diff),
    /// Check a plugin's folder and write the archive that its host takes
    Pack(Pack),
    /// Check archives and write the catalogue that their host reads
    Catalog(Catalog),
    /// Check a package and install it into a plugins folder
    Install(Install),
    /// Remove a plugin from a plugins folder
    Uninstall {
        /// The plugin's id
        id: String,
        /// The plugins folder
        #[arg(long, value_name = "DIR")]
        from: PathBuf,
        #[command(flatten)]
        selection: Selection,
    },
    /// List the plugins in a plugins folder
    List(List),
    /// Write a schema's Rust module, editor schema, declarations and reference page
    Generate(Generate),
    /// Compare two revisions of a schema. Exits with 1 if the change breaks its users
    Compat(Compat),
    /// Run the language server on standard input and output
    Lsp {
        /// Accepted because some clients always pass it
        #[arg(long, hide = true)]
        stdio: bool,
        /// Silence a rule. May be repeated
        #[arg(long, value_name = "RULE", value_delimiter = ',')]
        allow: Vec<String>,
        /// Take the settings from this file alone, and read no `plugspec.toml`
        #[arg(long, value_name = "FILE")]
        config: Option<PathBuf>,
    },
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args, Clone, Default)]
pub(crate) struct Selection {
    /// Take manifests to be of this format, instead of recognising them
    #[arg(long, value_name = "ID", conflicts_with = "schema")]
    pub format: Option<String>,
    #[command(flatten)]
    pub own: OwnSchema,
    /// Also report what this release of the host refuses or ignores. `formats` lists the names
    #[arg(long, value_name = "NAME")]
    pub host_release: Option<String>,
    /// Silence a rule, in whose id `*` stands for any text. May be repeated
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    pub allow: Vec<String>,
}

#[derive(Args, Clone, Default)]
pub(crate) struct OwnSchema {
    /// Use the format that this JSON Schema describes
    #[arg(long, value_name = "FILE")]
    pub schema: Option<PathBuf>,
    /// Take the settings from this file alone, and read no `plugspec.toml`
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    #[command(flatten)]
    pub options: SchemaOptions,
}

#[derive(Args, Clone, Default, PartialEq)]
pub(crate) struct SchemaOptions {
    /// Let a folder stand for the URLs that start with a prefix. May be repeated
    #[arg(long, value_name = "URL_PREFIX=DIR", value_parser = ref_map)]
    pub ref_map: Vec<(String, PathBuf)>,
    /// The draft of a schema without `$schema` [default: 2020-12]
    #[arg(long, value_parser = Dialect::ALL.map(Dialect::flag))]
    pub dialect: Option<String>,
    /// What the `format` keyword does [default: assert]
    #[arg(long, value_name = "HOW", value_parser = ["assert", "ignore"])]
    pub string_formats: Option<String>,
    /// The edition of a schema without `x-format.edition` [default: 2]
    #[arg(long, value_parser = clap::value_parser!(u8).range(1..=2))]
    pub edition: Option<u8>,
}

fn ref_map(text: &str) -> Result<(String, PathBuf), &'static str> {
    let (prefix, folder) = text
        .split_once('=')
        .filter(|(prefix, folder)| !prefix.is_empty() && !folder.is_empty())
        .ok_or("write it like `https://example.com/schemas/=vendor/schemas`")?;
    Ok((prefix.to_owned(), folder.into()))
}

#[derive(Args)]
pub(crate) struct Init {
    /// A format id. With `--schema`, leave it out
    #[arg(value_name = "ID", required_unless_present = "schema")]
    pub format: Option<String>,
    /// Where to write it [default: .]
    pub dir: Option<PathBuf>,
    /// The plugin's id
    #[arg(long, value_name = "PLUGIN_ID")]
    pub id: Option<String>,
    /// The name that its users see
    #[arg(long)]
    pub name: Option<String>,
    #[command(flatten)]
    pub own: OwnSchema,
}

#[derive(Args)]
pub(crate) struct Describe {
    /// Manifests, plugin folders, archives, or folders to search
    #[arg(value_name = "PATH", required = true)]
    pub paths: Vec<PathBuf>,
    /// Rank the plugins that would take a file of this name, which need not exist
    #[arg(long, value_name = "FILE_NAME")]
    pub open: Option<String>,
    /// Show translated texts in the language nearest to this tag, such as `zh-CN`
    #[arg(long, value_name = "TAG")]
    pub locale: Option<String>,
    /// How to print the descriptions
    #[arg(long, value_enum, default_value_t = Listing::Pretty)]
    pub output: Listing,
    #[command(flatten)]
    pub selection: Selection,
}

#[cfg(feature = "preview")]
#[derive(Args)]
pub(crate) struct Preview {
    /// A plugin's folder, manifest or archive
    pub path: PathBuf,
    /// The port to listen on, at 127.0.0.1 [default: a free one]
    #[arg(long, value_name = "N")]
    pub port: Option<u16>,
    #[command(flatten)]
    pub selection: Selection,
}

#[derive(Args)]
pub(crate) struct Diff {
    /// The earlier manifest, folder or archive
    pub old: PathBuf,
    /// The later one
    pub new: PathBuf,
    /// How to print the changes
    #[arg(long, value_enum, default_value_t = Listing::Pretty)]
    pub output: Listing,
    #[command(flatten)]
    pub selection: Selection,
}

#[derive(Args)]
pub(crate) struct Pack {
    /// A plugin's folder, or a folder of several
    pub dir: PathBuf,
    /// The archive to write, or its folder, which is created [default: ID-VERSION.EXTENSION]
    #[arg(long, value_name = "FILE_OR_DIR")]
    pub out: Option<PathBuf>,
    /// Print the files and their sizes, and write nothing
    #[arg(long)]
    pub list: bool,
    /// Search the folder as `check` does, and write one archive for each plugin
    #[arg(long)]
    pub each: bool,
    /// Pack only the library that was built for this target of Rust
    #[arg(long, value_name = "TRIPLE")]
    pub target: Option<String>,
    /// How to print the result
    #[arg(long, value_enum, default_value_t = Listing::Pretty)]
    pub output: Listing,
    #[command(flatten)]
    pub selection: Selection,
}

#[derive(Args)]
pub(crate) struct Catalog {
    /// Archives of one plugin each, or folders that hold them
    #[arg(value_name = "ARCHIVE", required = true)]
    pub archives: Vec<PathBuf>,
    /// The address of the folder in which the archives will be published
    #[arg(long, value_name = "URL")]
    pub base_url: String,
    /// The catalogue to write, or its folder, which is created
    #[arg(long, value_name = "FILE")]
    pub out: PathBuf,
    /// Give each entry this text, as in `changelog=…` or `item/source=…`. May be repeated
    #[arg(long, value_name = "KEY=TEXT", value_parser = key_and_text)]
    pub set: Vec<(String, String)>,
    /// Sign with an Ed25519 key in base64, by default from the variable that the host's packer reads
    #[arg(long, requires = "key_id")]
    pub sign: bool,
    /// The name by which the host knows the key
    #[arg(long, value_name = "NAME", requires = "sign")]
    pub key_id: Option<String>,
    /// Read the private key from this file
    #[arg(long, value_name = "FILE", requires = "sign")]
    pub key_file: Option<PathBuf>,
    /// Read the private key from this environment variable
    #[arg(long, value_name = "VARIABLE", requires = "sign", conflicts_with = "key_file")]
    pub key_env: Option<String>,
    #[command(flatten)]
    pub selection: Selection,
}

fn key_and_text(text: &str) -> Result<(String, String), &'static str> {
    let pair = text.split_once('=').filter(|(key, _)| !key.is_empty());
    let (key, text) = pair.ok_or("write it like `changelog=Faster searches`")?;
    Ok((key.to_owned(), text.to_owned()))
}

#[derive(Args)]
pub(crate) struct List {
    /// The plugins folder
    pub dir: PathBuf,
    /// How to print the plugins
    #[arg(long, value_enum, default_value_t = Listing::Pretty)]
    pub output: Listing,
    #[command(flatten)]
    pub selection: Selection,
}

#[derive(Args)]
pub(crate) struct Generate {
    /// A JSON Schema, in JSON or YAML
    pub schema: PathBuf,
    /// The folder to write into
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// List the files that are stale or missing, and change nothing
    #[arg(long)]
    pub check: bool,
    /// Write the module for JavaScript hosts as CommonJS
    #[arg(long)]
    pub commonjs: bool,
    /// Also write `ID.plain.schema.json`, which Ajv takes in its strict mode
    #[arg(long)]
    pub plain: bool,
    #[command(flatten)]
    pub options: SchemaOptions,
}

#[derive(Args)]
pub(crate) struct Compat {
    /// The earlier schema
    pub old: PathBuf,
    /// The later one
    pub new: PathBuf,
    /// Exit with 1 on undecided changes too
    #[arg(long)]
    pub strict: bool,
    /// How to print the changes
    #[arg(long, value_enum, default_value_t = Listing::Pretty)]
    pub output: Listing,
    #[command(flatten)]
    pub options: SchemaOptions,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Listing {
    /// One line each
    Pretty,
    /// One JSON document
    Json,
}

#[derive(Args)]
pub(crate) struct Migrate {
    /// Manifests, plugin folders, or folders to search
    #[arg(value_name = "PATH", required = true)]
    pub paths: Vec<PathBuf>,
    /// Print the diff and change nothing. Exits with 1 if there is one
    #[arg(long)]
    pub check: bool,
    #[command(flatten)]
    pub selection: Selection,
}

#[derive(Args, Default)]
pub(crate) struct Check {
    /// Manifests, plugin folders, archives, catalogues, folders to search, or `-` for standard input [default: .]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub selection: Selection,
    /// How to print the findings
    #[arg(long, value_enum, default_value_t = Style::Pretty)]
    pub output: Style,
    /// Check only the manifest of a folder or archive, not its other files
    #[arg(long)]
    pub manifest_only: bool,
    /// Exit with 1 on warnings too
    #[arg(long)]
    pub strict: bool,
    /// Apply the fixes that cannot change the author's meaning
    #[arg(long)]
    pub fix: bool,
    /// Take the paths for changed files: check the plugins that hold them, and pass over the rest
    #[arg(long)]
    pub changed: bool,
    /// With `--changed`, also take the files that git says were deleted
    #[arg(long, requires = "changed")]
    pub with_deleted: bool,
    /// Verify the signatures in a catalogue with this Ed25519 key, in base64 or in a file
    #[arg(long, value_name = "KEY", allow_hyphen_values = true, conflicts_with = "registry")]
    pub public_key: Option<String>,
    /// Take each subfolder and archive of DIR for a plugin, and check them against each other
    #[arg(long, value_name = "DIR", conflicts_with = "fix")]
    pub registry: Option<Option<PathBuf>>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub(crate) enum Style {
    /// With source lines and help
    #[default]
    Pretty,
    /// One line each
    Concise,
    /// One JSON document
    Json,
    /// GitHub Actions annotations
    Github,
    /// SARIF 2.1.0
    Sarif,
}

#[derive(Args)]
pub(crate) struct Schema {
    /// A format id
    #[arg(required_unless_present_any = ["report", "settings", "schema"], conflicts_with = "schema")]
    pub id: Option<String>,
    /// Print the canonical schema instead
    #[arg(long)]
    pub canonical: bool,
    /// Print TypeScript declarations instead, or a LuaLS meta file for a Lua format
    #[arg(long, conflicts_with = "canonical")]
    pub declarations: bool,
    /// Print it without what only editors know, so that Ajv takes it in its strict mode
    #[arg(long, conflicts_with_all = ["canonical", "declarations"])]
    pub plain: bool,
    /// Print the schema of a command's `--output json` instead [default: check]
    #[arg(long, value_name = "COMMAND", exclusive = true, num_args = 0..=1, default_missing_value = "check")]
    pub report: Option<Reporting>,
    /// Print the schema of `plugspec.toml` instead
    #[arg(long, exclusive = true)]
    pub settings: bool,
    #[command(flatten)]
    pub own: OwnSchema,
}

#[derive(Clone, Copy, ValueEnum)]
pub(crate) enum Reporting {
    Check,
    Describe,
    Diff,
    Install,
    List,
    Pack,
}

#[derive(Args)]
pub(crate) struct Install {
    /// A plugin folder or archive
    pub package: PathBuf,
    /// The plugins folder
    #[arg(long, value_name = "DIR")]
    pub into: PathBuf,
    /// Install a lower version, where the format guards against that
    #[arg(long)]
    pub allow_downgrade: bool,
    /// How to print the result
    #[arg(long, value_enum, default_value_t = Listing::Pretty)]
    pub output: Listing,
    #[command(flatten)]
    pub selection: Selection,
}
