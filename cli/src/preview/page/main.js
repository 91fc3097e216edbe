// Asks the program for the plugin, draws it, and draws again what has changed on disk.

/** @import { Draft } from "./form.js" */
/** @import { Filled, State } from "./types.js" */

import { element, fragment, prose } from "./elements.js";
import { FormView, newDraft } from "./form.js";
import * as report from "./report.js";

const POLL_MILLISECONDS = 250;
const GONE = "The program does not answer. The page goes on when `preview` runs on this port again.";
const STALE = "The plugin has errors, so this is its last good form. The findings below say what is wrong.";

/** @type {Map<string, Draft>} By the forms' ids. */
const drafts = new Map();
/** @type {Map<string, string>} What each part of the page was last drawn from. */
const drawnFrom = new Map();
/** @type {FormView[]} */
let views = [];
/** The locale that the user has chosen. */
let wantedLocale = new URLSearchParams(location.search).get("locale");
/** @type {{ revision: string, locale: string | null } | null} What the page shows. */
let current = null;
/** Ends the wait for the next poll. */
let wake = () => {};

/** The program has gone, or refuses. */
class Unanswered extends Error {}

/**
 * @param {string} address
 * @param {RequestInit} [options]
 * @returns {Promise<any>}
 */
async function ask(address, options) {
  try {
    const response = await fetch(address, options);
    if (response.ok) return await response.json();
  } catch (cause) {
    throw new Unanswered(address, { cause });
  }
  throw new Unanswered(address);
}

/**
 * @param {FormView} view
 * @param {Map<string, string>} entries
 * @returns {Promise<Filled | null>}
 */
async function fill(view, entries) {
  const form = views.indexOf(view);
  // It is about to be replaced, and its successor has the same entries.
  if (form === -1) return null;
  const body = JSON.stringify({ ...current, form, entries: Object.fromEntries(entries) }, (_, value) =>
    typeof value === "string" ? value.toWellFormed() : value,
  );
  try {
    return await ask("fill", { method: "POST", body });
  } catch {
    // The files have changed or the program has gone, and the poll deals with both.
    wake();
    return null;
  }
}

/**
 * Draws a part of the page, unless what it is drawn from is as before.
 * @param {string} id
 * @param {unknown} source
 * @param {() => Node[]} draw
 */
function redraw(id, source, draw) {
  const text = JSON.stringify(source);
  if (drawnFrom.get(id) === text) return;
  drawnFrom.set(id, text);
  replace(id, draw());
}

/**
 * The focus and the caret stay where they are.
 * @param {string} id
 * @param {Node[]} nodes
 */
function replace(id, nodes) {
  const before = document.activeElement;
  document.getElementById(id)?.replaceChildren(fragment(nodes));
  const after = before?.id ? document.getElementById(before.id) : null;
  if (after === null || after === before) return;
  after.focus({ preventScroll: true });
  if (hasCaret(before) && hasCaret(after)) after.setSelectionRange(before.selectionStart, before.selectionEnd);
}

/**
 * @param {Element | null} target
 * @returns {target is HTMLInputElement | HTMLTextAreaElement}
 */
function hasCaret(target) {
  return (target instanceof HTMLInputElement || target instanceof HTMLTextAreaElement) && target.selectionStart !== null;
}

/** @param {string | null} text */
function notify(text) {
  redraw("notices", text, () => (text === null ? [] : [element("p", { class: "notice warning" }, prose(text))]));
}

/** @param {State} state */
function tools({ plugin, report: counts }) {
  if (plugin === null || plugin.locales.length < 2) return [report.verdict(counts)];
  const options = plugin.locales.map((tag) => element("option", { value: tag, selected: tag === plugin.locale }, tag));
  const choice = element("select", { id: "locale" }, ...options);
  choice.addEventListener("change", () => {
    wantedLocale = choice.value;
    history.replaceState(null, "", `?${new URLSearchParams({ locale: choice.value })}`);
    wake();
  });
  return [element("div", { class: "toggle" }, element("label", { for: "locale" }, "Locale"), choice), report.verdict(counts)];
}

/** @param {State} state */
async function drawForms({ forms, plugin }) {
  const source = JSON.stringify([forms, plugin?.locale, plugin === null]);
  const isNew = drawnFrom.get("forms") !== source;
  if (isNew) {
    drawnFrom.set("forms", source);
    views = forms.map((form) => {
      const draft = drafts.get(form.id) ?? newDraft();
      drafts.set(form.id, draft);
      return new FormView(form, draft, plugin?.locale ?? null, fill);
    });
  }
  // New forms are filled before they are shown, so that nothing flickers. Typing may go on meanwhile.
  const typed = () => JSON.stringify([...drafts.values()].map((draft) => [...draft.entries]));
  for (let before = null; before !== typed(); ) {
    before = typed();
    for (const view of views) await view.update();
  }
  const none = plugin ? [element("p", { class: "card empty" }, "This plugin has no settings.")] : [];
  if (isNew) replace("forms", views.length ? views.map((view) => view.node) : none);
}

async function load() {
  const locale = wantedLocale;
  /** @type {State} */
  const state = await ask(locale === null ? "state" : `state?${new URLSearchParams({ locale })}`);
  current = { revision: state.revision, locale };
  await drawForms(state);
  const { plugin, report: counts } = state;
  if (state.failure !== null) notify(`The plugin cannot be shown as it is now: ${state.failure}.`);
  else notify(state.isStale ? STALE : null);
  redraw("heading", [plugin && { ...plugin, sections: null }, state.hasIcon && state.revision], () => report.heading(state));
  redraw("tools", [plugin?.locales, plugin?.locale, counts.errors, counts.warnings], () => tools(state));
  redraw("findings", counts, () => report.findings(counts));
  redraw("description", [plugin?.host, plugin?.sections], () => report.description(plugin));
}

async function isOutdated() {
  return current === null || current.locale !== wantedLocale || current.revision !== (await ask("revision"));
}

for (;;) {
  const woken = new Promise((resolve) => (wake = () => resolve(null)));
  try {
    if (await isOutdated()) await load();
  } catch (error) {
    current = null;
    if (error instanceof Unanswered) notify(GONE);
    else reportError(error);
  }
  const pause = new Promise((resolve) => setTimeout(resolve, POLL_MILLISECONDS));
  await (current === null ? pause : Promise.race([pause, woken]));
}
