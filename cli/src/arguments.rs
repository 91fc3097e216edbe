//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, ValueEnum};

/// Checks plugin manifests and packages
#[derive(Parser)]
#[command(after_help = "Exit codes: 0 no error, 1 errors found, 2 the job could not be done.")]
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
    /// Describe a rule
    Explain {
        /// A rule id, as diagnostics show it in brackets
        rule: String,
    },
    /// List the formats
    Formats,
    /// Print a format's schema for editors (draft-07)
    Schema(Schema),
    /// Write a minimal plugin that passes. Nothing is overwritten
    Init {
        /// A format id
        id: String,
        /// Where to write it
        #[arg(default_value = ".")]
        dir: PathBuf,
    },
    /// Tell what a release changes for users. Exits with 1 if it breaks them
    Diff {
        /// The earlier manifest, folder or archive
        old: PathBuf,
        /// The later one
        new: PathBuf,
        #[command(flatten)]
        selection: Selection,
    },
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
    List {
        /// The plugins folder
        dir: PathBuf,
        #[command(flatten)]
        selection: Selection,
    },
    /// Run the language server on standard input and output
    Lsp {
        /// Accepted because some clients always pass it
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub(crate) struct Selection {
    /// Take manifests to be of this format, instead of recognising them
    #[arg(long, value_name = "ID")]
    pub format: Option<String>,
}

#[derive(Args)]
pub(crate) struct Check {
    /// Manifests, plugin folders, archives, folders to search, or `-` for standard input
    #[arg(value_name = "PATH", default_value = ".")]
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
    /// Silence a rule. May be repeated
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    pub allow: Vec<String>,
    /// Apply the fixes that cannot change the author's meaning
    #[arg(long)]
    pub fix: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Style {
    /// With source lines and help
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
    #[arg(required_unless_present = "report")]
    pub id: Option<String>,
    /// Print the canonical schema instead
    #[arg(long)]
    pub canonical: bool,
    /// Print TypeScript declarations instead, or a LuaLS meta file for a Lua format
    #[arg(long, conflicts_with = "canonical")]
    pub declarations: bool,
    /// Print the schema of `check --output json` instead
    #[arg(long, exclusive = true)]
    pub report: bool,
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
    #[command(flatten)]
    pub selection: Selection,
}
