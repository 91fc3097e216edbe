// One form, with the configuration beside it. Each edit goes to the program, which says what to show.

/** @import { Field, FieldState, Filled, Form } from "./types.js" */

import { widget } from "./controls.js";
import { counted, element, formatted, fragment, prose, setText } from "./elements.js";

const LONG_FORM = 40;

/**
 * What outlasts the drawing of a form.
 * @typedef {object} Draft
 * @property {Map<string, string>} entries By the fields' keys.
 * @property {boolean} showsHidden
 * @property {boolean} showsProblems From the first attempt to save.
 * @property {boolean} isSaving Until an answer comes, which a new reading of the files may put off.
 */

/** @returns {Draft} */
export function newDraft() {
  return { entries: new Map(), showsHidden: false, showsProblems: false, isSaving: false };
}

/** One field's row. */
class Row {
  #reason = element("p", { class: "reason" });
  #problem = element("p", { class: "problem" });
  /** @type {{ hiddenBecause: string | null, isEnabled: boolean, problem: string } | null} */
  #shown = null;

  /**
   * @param {Field} field
   * @param {string} id
   * @param {boolean} marksRequired
   */
  constructor(field, id, marksRequired) {
    this.key = field.key;
    this.widget = widget(field);
    this.node = element("div", { class: `row ${field.control.kind}` });
    const html = field.html === null ? null : formatted(field.html);
    if (this.widget === null) {
      this.node.append(element("p", { class: "title" }, field.title), html ?? "", this.#reason);
      return;
    }
    const mark = field.isRequired && marksRequired ? element("span", { "aria-hidden": "true" }, " *") : null;
    const label = element("label", { for: id, class: "title" }, field.title.trim() || field.key, mark);
    const summary = element("p", { id: `${id}-summary`, class: "summary" }, field.summary);
    const help = html && element("details", {}, element("summary", { "aria-label": `Help on ${field.title}` }, "Help"), html);
    const { input, node } = this.widget;
    [input.id, this.#problem.id, this.#reason.id] = [id, `${id}-problem`, `${id}-reason`];
    input.setAttribute("aria-describedby", `${id}-problem ${id}-summary ${id}-reason`);
    if (field.isRequired && input.type !== "checkbox") input.ariaRequired = "true";
    this.node.append(label, node, this.#problem, summary, help ?? "", this.#reason);
  }

  /**
   * @param {FieldState} state
   * @param {string} problem
   */
  show({ entry, hiddenBecause, isEnabled }, problem) {
    this.widget?.show(entry);
    const before = this.#shown;
    if (hiddenBecause === before?.hiddenBecause && isEnabled === before.isEnabled && problem === before.problem) return;
    this.#shown = { hiddenBecause, isEnabled, problem };
    this.node.classList.toggle("hidden", hiddenBecause !== null);
    if (hiddenBecause !== before?.hiddenBecause) this.#reason.replaceChildren(prose(hiddenBecause ?? ""));
    if (problem !== before?.problem) this.#problem.replaceChildren(prose(problem));
    if (this.widget === null) return;
    const { input } = this.widget;
    input.disabled = !isEnabled || hiddenBecause !== null || (input instanceof HTMLSelectElement && input.length === 0);
    input.ariaInvalid = problem ? "true" : null;
  }
}

export class FormView {
  #draft;
  #fill;
  /** @type {{ node: HTMLElement, rows: Row[] }[]} */
  #groups;
  #rows;
  #fields;
  #configuration = element("pre", { tabindex: 0, role: "group", "aria-label": "Configuration as JSON" });
  #outcome = element("div", { class: "outcome", role: "status" });
  #hiddenCount = element("span");
  #hiddenToggle;
  /** Counts requests, so that a late answer does not undo what has been typed since. */
  #requests = 0;

  /**
   * @param {Form} form
   * @param {Draft} draft
   * @param {string | null} locale That of the plugin's texts.
   * @param {(view: FormView, entries: Map<string, string>) => Promise<Filled | null>} fill
   */
  constructor(form, draft, locale, fill) {
    this.#draft = draft;
    this.#fill = fill;
    const id = uniqueIds(form.id);
    this.#groups = form.groups.map(({ title, fields }) => {
      const rows = fields.map((field) => new Row(field, id("field", field.key), form.marksRequired));
      const legend = title === null ? null : element("legend", {}, title);
      const card = element("div", { class: "card" }, fragment(rows.map((row) => row.node)));
      card.style.setProperty("--rows", String(rows.length));
      return { node: element(legend ? "fieldset" : "div", { class: "group" }, legend, card), rows };
    });
    this.#rows = this.#groups.flatMap((group) => group.rows);
    this.#rows.forEach((row) => this.#listen(row));
    this.#fields = element("div", { lang: locale }, fragment(this.#groups.map((group) => group.node)));
    this.#fields.classList.toggle("long", this.#rows.length > LONG_FORM);
    this.#hiddenToggle = this.#drawHiddenToggle(id("hidden"));
    const title = element("h2", { id: id("title") }, prose(form.title));
    this.node = element(
      "section",
      { class: "settings", "aria-labelledby": title.id },
      element("div", { class: "bar" }, title, this.#hiddenToggle),
      this.#drawForm(id),
      this.#drawConfiguration(form, id("copy")),
    );
  }

  /** Shows what the entries amount to, unless they have changed meanwhile or the program does not answer. */
  async update() {
    const request = ++this.#requests;
    const filled = await this.#fill(this, this.#draft.entries);
    if (filled === null || request !== this.#requests) return;
    /** @type {Map<number | null, string>} */
    const problems = new Map();
    if (this.#draft.showsProblems) filled.problems.toReversed().forEach((one) => problems.set(one.field, one.message));
    this.#rows.forEach((row, position) => row.show(filled.fields[position], problems.get(position) ?? ""));
    for (const { node, rows } of this.#groups) {
      node.classList.toggle("hidden", rows.every((row) => row.node.classList.contains("hidden")));
    }
    const hidden = filled.fields.filter((field) => field.hiddenBecause !== null).length;
    setText(this.#hiddenCount, `Show ${counted(hidden, "hidden field")}`);
    this.#hiddenToggle.hidden = hidden === 0;
    setText(this.#configuration, filled.configuration);
    if (this.#draft.isSaving) this.#showOutcome(filled);
  }

  /** @param {Row} row */
  #listen({ key, widget }) {
    if (widget === null) return;
    const record = (/** @type {Event} */ event) => {
      this.#draft.entries.set(key, widget.read());
      this.#clearOutcome();
      // Changing an input's text would cut short what an input method is composing.
      if (event instanceof InputEvent && event.isComposing) this.#requests++;
      else void this.update();
    };
    widget.input.addEventListener("input", record);
    widget.input.addEventListener("compositionend", record);
  }

  /** @param {string} id */
  #drawHiddenToggle(id) {
    const box = element("input", { id, type: "checkbox", checked: this.#draft.showsHidden });
    const apply = () => {
      this.#draft.showsHidden = box.checked;
      this.#fields.classList.toggle("shows-hidden", box.checked);
    };
    box.addEventListener("change", apply);
    apply();
    return element("label", { class: "toggle" }, box, this.#hiddenCount);
  }

  /** @param {(...names: string[]) => string} id */
  #drawForm(id) {
    const save = element("button", { id: id("save"), type: "submit", class: "primary" }, "Save");
    const reset = element("button", { id: id("reset"), type: "button" }, "Reset");
    const actions = element("div", { class: "actions" }, save, reset);
    const form = element("form", { novalidate: true, autocomplete: "off" }, this.#fields, actions, this.#outcome);
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#draft.showsProblems = this.#draft.isSaving = true;
      void this.update();
    });
    reset.addEventListener("click", () => {
      this.#draft.entries.clear();
      this.#draft.showsProblems = false;
      this.#clearOutcome();
      void this.update();
    });
    return form;
  }

  #clearOutcome() {
    this.#draft.isSaving = false;
    this.#outcome.replaceChildren();
  }

  /** @param {Filled} filled */
  #showOutcome({ isSaved, problems }) {
    this.#draft.isSaving = false;
    let verdict = "The host would not save this:";
    if (isSaved) verdict = problems.length ? "The host would save this, in spite of:" : "The host would save this.";
    const items = problems.map(({ message }) => element("li", {}, prose(message)));
    const kind = (!isSaved && "error") || (problems.length && "warning") || "good";
    const list = items.length ? element("ul", {}, fragment(items)) : null;
    this.#outcome.replaceChildren(element("div", { class: `notice ${kind}` }, element("p", {}, verdict), list));
    const first = problems.find((problem) => problem.field !== null)?.field ?? null;
    if (first !== null) this.#rows[first].widget?.input.focus();
  }

  /**
   * @param {Form} form
   * @param {string} id
   */
  #drawConfiguration({ destination, remarks }, id) {
    const copied = element("span", { class: "summary", role: "status" });
    const copy = element("button", { id, type: "button" }, "Copy");
    copy.addEventListener("click", async () => {
      try {
        await navigator.clipboard.writeText(this.#configuration.textContent ?? "");
        setText(copied, "Copied");
      } catch {
        getSelection()?.selectAllChildren(this.#configuration);
        setText(copied, "Selected; copy it with the keyboard");
      }
      setTimeout(() => setText(copied, ""), 3000);
    });
    return element(
      "div",
      { class: "configuration-panel card" },
      element("div", { class: "bar" }, element("h3", {}, "Configuration"), copied, copy),
      this.#configuration,
      ...[destination, ...remarks].map((text) => element("p", { class: "summary" }, prose(text))),
    );
  }
}

/**
 * Makes ids that stay the same when the form is drawn again, so that the focus can return.
 * @param {string} form
 */
function uniqueIds(form) {
  /** @type {Map<string, number>} */
  const counts = new Map();
  return (/** @type {string[]} */ ...names) => {
    const id = [form, ...names].map((name) => name.replace(/[^a-z0-9]/gi, (c) => `_${c.charCodeAt(0)}_`)).join("-");
    const earlier = counts.get(id) ?? 0;
    counts.set(id, earlier + 1);
    return earlier ? `${id}-${earlier}` : id;
  };
}
