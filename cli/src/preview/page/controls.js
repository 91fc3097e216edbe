// The input of each kind of field. What an entry means is the program's to say.

/** @import { Choice, Field } from "./types.js" */

import { element, fragment, setText } from "./elements.js";

/**
 * @typedef {object} Widget
 * @property {HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement} input
 * @property {HTMLElement} node The input with what belongs to it.
 * @property {() => string} read
 * @property {(entry: string) => void} show
 */

/**
 * @param {Field} field
 * @returns {Widget | null} Null for text that is only read.
 */
export function widget({ control, title }) {
  switch (control.kind) {
    case "note":
      return null;
    case "switch":
    case "checkbox":
      return tickBox(control.kind);
    case "dropdown":
      return dropdown(control.choices);
    case "slider":
      return slider(control);
    case "password":
      return password(title);
    case "lines":
      return typed(element("textarea", { rows: 2 }));
    case "json":
    case "configuration":
      return typed(element("textarea", { rows: 2, class: "code", spellcheck: "false" }));
    case "number":
    case "floored-number": {
      const step = control.kind === "number" ? "any" : 1;
      return typed(element("input", { type: "number", step, min: control.min, max: control.max }));
    }
    default:
      return typed(element("input", { type: "text", inputmode: control.kind === "digits" && "numeric" }));
  }
}

/**
 * @param {HTMLInputElement | HTMLTextAreaElement} input
 * @returns {Widget}
 */
function typed(input) {
  const show = (/** @type {string} */ entry) => {
    if (input.value === entry) return;
    // Where the program has dropped a character, the caret stays in its place.
    const caret = input.selectionEnd === null ? null : input.selectionEnd + entry.length - input.value.length;
    input.value = entry;
    if (caret !== null && input === document.activeElement) input.setSelectionRange(caret, caret);
  };
  return { input, node: input, read: () => input.value, show };
}

/**
 * @param {string} title
 * @returns {Widget}
 */
function password(title) {
  const input = element("input", { type: "password", autocomplete: "new-password" });
  const reveal = element("button", { type: "button", "aria-pressed": "false", "aria-label": `Show ${title}` }, "Show");
  reveal.addEventListener("click", () => {
    input.type = input.type === "password" ? "text" : "password";
    reveal.ariaPressed = String(input.type === "text");
  });
  return { ...typed(input), node: element("div", { class: "beside" }, input, reveal) };
}

/**
 * @param {"switch" | "checkbox"} kind
 * @returns {Widget}
 */
function tickBox(kind) {
  const input = element("input", { type: "checkbox", role: kind === "switch" && "switch" });
  const show = (/** @type {string} */ entry) => {
    input.checked = entry === "true";
  };
  return { input, node: input, read: () => String(input.checked), show };
}

/**
 * @param {Choice[]} choices
 * @returns {Widget}
 */
function dropdown(choices) {
  const options = choices.map(({ entry, label, summary }) =>
    element("option", { value: entry }, summary === null ? label : `${label} — ${summary}`),
  );
  const input = element("select", {}, fragment(options));
  const show = (/** @type {string} */ entry) => {
    if (input.value !== entry) input.value = entry;
  };
  return { input, node: input, read: () => input.value, show };
}

/**
 * @param {{ min: number, max: number, steps: number }} range
 * @returns {Widget}
 */
function slider({ min, max, steps }) {
  const input = element("input", { type: "range", min, max, step: (max - min) / steps });
  const reading = element("span", { class: "reading", "aria-hidden": "true" });
  const show = (/** @type {string} */ entry) => {
    input.value = entry;
    input.ariaValueText = Number(entry).toFixed(2);
    setText(reading, input.ariaValueText);
  };
  return { input, node: element("div", { class: "beside" }, input, reading), read: () => input.value, show };
}
