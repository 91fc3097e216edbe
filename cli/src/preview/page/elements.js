// Builds elements. A string always becomes text, never markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number | boolean | null>} attributes Those that are false or null are left out.
 * @param {(Node | string | null)[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false && value !== null) made.setAttribute(name, value === true ? "" : String(value));
  }
  made.append(...children.filter((child) => child !== null));
  return made;
}

/**
 * For a list that may be too long to be spread into arguments.
 * @param {Node[]} nodes
 */
export function fragment(nodes) {
  const made = document.createDocumentFragment();
  for (const node of nodes) made.append(node);
  return made;
}

/**
 * The program's words, in which backticks mark names and values.
 * @param {string} text
 */
export function prose(text) {
  const parts = text.split(/`([^`]+)`/);
  return fragment(parts.map((part, position) => (position % 2 ? element("code", {}, part) : new Text(part))));
}

/**
 * @param {string} html Sanitised by the program.
 */
export function formatted(html) {
  const made = element("div", { class: "formatted" });
  made.innerHTML = html;
  for (const image of made.querySelectorAll("img")) {
    image.replaceWith(element("span", { class: "absent" }, image.alt ? `Image: ${image.alt}` : "Image"));
  }
  return made;
}

/**
 * Leaves an element alone if it has the text, so that a selection in it stays.
 * @param {HTMLElement} target
 * @param {string} text
 */
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
