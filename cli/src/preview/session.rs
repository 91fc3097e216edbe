//! The plugin as it was last read, and the last reading of it that had no errors.

use std::path::Path;
use std::time::SystemTime;

use anyhow::Result;
use plugspec_host::internal::{LiveForm, OpenPlugin};
use plugspec_host::{Checker, Error, FileReport};
use serde_json::{Value, json};

use super::server::{Answer, Filling, Question};
use super::watch::Watch;
use super::{findings, forms};
use crate::arguments::Preview;
use crate::fault::reports_in;
use crate::output::description::Plugin;
use crate::program::Program;
use crate::settings::{FILE_NAME, Finder};
use crate::terminal::shown;

pub(super) struct Session<'a> {
    program: Program<'a>,
    options: &'a Preview,
    watch: Watch,
    /// Counts readings, from a start that tells this run from another on the same port.
    revision: u128,
    /// The last whose manifest was valid; until there is one, the last that could be read.
    plugin: Option<OpenPlugin>,
    /// Whether the files have since changed for the worse.
    is_stale: bool,
    reports: Vec<FileReport>,
    /// Why the last reading gave no plugin, if the reports do not say.
    failure: Option<String>,
    /// The plugin in the locale that was last asked for.
    view: Option<View>,
}

struct View {
    locale: Option<String>,
    plugin: Option<Plugin>,
    forms: Vec<LiveForm>,
    failure: Option<String>,
}

impl<'a> Session<'a> {
    /// It fails if there is no plugin at all. A broken one may yet be mended.
    pub fn start(program: Program<'a>, options: &'a Preview) -> Result<Self> {
        let revision = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros();
        let (watch, plugin, is_stale, reports, failure, view) = Default::default();
        let mut session =
            Self { program, options, watch, revision, plugin, is_stale, reports, failure, view };
        session.read().map(|()| session)
    }

    pub fn answer(&mut self, question: Question) -> Answer {
        match question {
            Question::Revision => {
                self.refresh();
                Answer::Json(self.revision.to_string().into())
            }
            Question::State { locale } => {
                self.refresh();
                Answer::Json(self.state(locale))
            }
            Question::Fill(Filling { revision, .. }) if revision != self.revision.to_string() => {
                Answer::Outdated
            }
            Question::Fill(Filling { locale, form, entries, .. }) => {
                let form = self.view(locale).forms.get(form);
                form.map_or(Answer::NotFound, |form| Answer::Json(forms::filled(form, &entries)))
            }
            Question::Icon => self
                .plugin
                .as_ref()
                .and_then(OpenPlugin::icon)
                .map_or(Answer::NotFound, Answer::Icon),
        }
    }

    fn refresh(&mut self) {
        if !self.watch.is_outdated() {
            return;
        }
        let earlier = std::mem::take(&mut self.watch);
        let Err(error) = self.read() else { return };
        // The reading has stopped short of some files, and any of them may mend it.
        self.watch.inherit(&earlier);
        self.is_stale = self.plugin.is_some();
        self.reports = reports_in(&error).to_vec();
        self.reports.iter().for_each(|file| self.watch.add(&file.path));
        self.failure = self.reports.is_empty().then(|| format!("{error:#}"));
    }

    fn read(&mut self) -> Result<()> {
        (self.view, self.failure) = (None, None);
        self.revision += 1;
        let path = &self.options.path;
        let plugin = self.open(&self.checker()?, path)?;
        self.reports = plugin.check(path)?;
        let has_good = self.plugin.as_ref().is_some_and(|known| known.report().is_valid());
        self.is_stale = has_good && !plugin.report().is_valid();
        if !self.is_stale {
            self.plugin = Some(plugin);
        }
        Ok(())
    }

    /// With the settings and schemas as they are now.
    fn checker(&self) -> Result<Checker> {
        let (path, own) = (&self.options.path, &self.options.selection.own);
        let finder = self.program.finder(self.options.selection.clone());
        let settings_files =
            Vec::from_iter(finder.absolute(path).ancestors().map(|one| one.join(FILE_NAME)));
        let named = [Some(path), own.config.as_ref(), own.schema.as_ref()].into_iter().flatten();
        named.chain(&settings_files).for_each(|file| self.watch.add(file));
        let checker = finder.plugin_checker(path)?;
        self.watch_schemas(&finder)?;
        Ok(checker.files(self.watch.clone()))
    }

    fn watch_schemas(&self, finder: &Finder) -> Result<()> {
        let settings = finder.around(&self.options.path)?;
        let forced = finder.forced(&settings)?.and_then(|forced| forced.opened);
        for schema in settings.own_schemas().chain(forced) {
            schema.inputs().for_each(|file| self.watch.add(file));
        }
        Ok(())
    }

    /// An edit may take away all that the manifest was recognised by, and it is still of that format.
    fn open(&self, checker: &Checker, path: &Path) -> Result<OpenPlugin, Error> {
        let earlier = self.plugin.as_ref().and_then(|plugin| plugin.report().handle());
        match (checker.open_plugin(path), earlier) {
            (Err(Error::Unrecognized(_)), Some(format)) => {
                checker.for_format(format).open_plugin(path)
            }
            (outcome, _) => outcome,
        }
    }

    fn view(&mut self, locale: Option<String>) -> &View {
        self.view.take_if(|view| view.locale != locale);
        self.view.get_or_insert_with(|| View::new(self.plugin.as_ref(), locale))
    }

    fn state(&mut self, locale: Option<String>) -> Value {
        let mut state = json!({
            "revision": self.revision.to_string(),
            "path": shown(&self.options.path),
            "isStale": self.is_stale,
            "failure": self.failure,
            "hasIcon": self.plugin.as_ref().and_then(OpenPlugin::icon).is_some(),
            "report": findings::drawn(&self.reports),
        });
        let view = self.view(locale);
        state["plugin"] = json!(view.plugin);
        state["forms"] = forms::drawn(&view.forms);
        if let Some(failure) = &view.failure {
            state["failure"] = failure.as_str().into();
        }
        state
    }
}

impl View {
    fn new(plugin: Option<&OpenPlugin>, locale: Option<String>) -> Self {
        let mut view = Self { locale, plugin: None, forms: Vec::new(), failure: None };
        let Some(plugin) = plugin else { return view };
        match plugin.describe(view.locale.as_deref()) {
            Ok(Some(mut described)) => {
                view.forms = described.description.forms.drain(..).map(LiveForm::new).collect();
                view.plugin = Some(Plugin::new(shown(&plugin.report().path), described));
            }
            Ok(None) => {}
            Err(error) => view.failure = Some(error.to_string()),
        }
        view
    }
}
