// The parts of the page that are only read: the heading, the findings and the description.

/** @import { Finding, Plugin, Report, Section, State } from "./types.js" */

import { counted, element, fragment, prose } from "./elements.js";

/** @param {State} state */
export function heading({ plugin, path, hasIcon, revision }) {
  const name = plugin?.name ?? plugin?.id ?? path;
  document.title = `${name} – preview`;
  const facts = [plugin?.host, plugin?.id, plugin?.version && `version ${plugin.version}`].flatMap((fact) => (fact ? element("li", {}, fact) : []));
  const words = element(
    "div",
    {},
    element("h1", { lang: plugin?.locale ?? null }, name),
    facts.length ? element("ul", { class: "facts" }, ...facts) : null,
    plugin?.summary ? element("p", { class: "summary", lang: plugin.locale }, plugin.summary) : null,
  );
  return hasIcon ? [element("img", { src: `icon?revision=${revision}`, alt: "" }), words] : [words];
}

/** @param {Report} report */
export function verdict({ errors, warnings }) {
  const counts = [errors && counted(errors, "error"), warnings && counted(warnings, "warning")].filter(Boolean);
  const kind = (errors && "error") || (warnings && "warning") || "good";
  return element("a", { id: "verdict", href: "#findings", class: `badge ${kind}` }, counts.join(", ") || "No findings");
}

/** @param {Report} report */
export function findings({ errors, warnings, findings }) {
  const rest = errors + warnings - findings.length;
  const list = findings.length
    ? element("ol", { class: "card" }, ...findings.map(finding))
    : element("p", { class: "card empty" }, "The check finds nothing wrong.");
  const more = rest > 0 ? [element("p", { class: "summary" }, prose(`The command \`check\` tells of ${rest} more.`))] : [];
  return [element("h2", { id: "findings-title" }, "Findings"), list, ...more];
}

/** @param {Finding} finding */
function finding({ severity, rule, message, help, path, line, column, source }) {
  const place = source ? `${path}:${line}:${column}` : path;
  return element(
    "li",
    { class: "finding" },
    element("p", { class: "title" }, element("span", { class: `badge ${severity}` }, severity), " ", prose(message)),
    element("p", { class: "summary" }, `${place} · ${rule}`),
    source &&
      element(
        "pre",
        {},
        element("span", { class: "line-number" }, `${line}`),
        source[0],
        element("mark", { class: severity }, source[1]),
        source[2],
      ),
    element("p", {}, "Help: ", prose(help)),
  );
}

/** @param {Plugin | null} plugin */
export function description(plugin) {
  const title = element("h2", { id: "description-title" }, `What ${plugin?.host ?? "the host"} does with it`);
  if (plugin?.sections.length) return [title, fragment(plugin.sections.map(section))];
  return [title, element("p", { class: "card empty" }, plugin ? "There is nothing to tell." : "The manifest cannot be read.")];
}

/** @param {Section} section */
function section({ title, statements }) {
  const rows = statements.map(({ label, text, attention }) => {
    const badge = attention && element("span", { class: `badge ${attention}` }, attention);
    return element("div", {}, element("dt", {}, label), element("dd", {}, badge, badge && " ", prose(text)));
  });
  return element("div", { class: "card" }, element("h3", {}, prose(title)), element("dl", {}, fragment(rows)));
}
