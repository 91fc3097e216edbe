// What the program sends. Only `html` is markup, and it has been sanitised.

export interface State {
  revision: string;
  path: string;
  /** Whether the plugin is from before the files were broken. */
  isStale: boolean;
  failure: string | null;
  hasIcon: boolean;
  report: Report;
  plugin: Plugin | null;
  forms: Form[];
}

export interface Plugin {
  host: string;
  id: string | null;
  version: string | null;
  name: string | null;
  summary: string | null;
  locales: string[];
  locale: string | null;
  sections: Section[];
}

export interface Section {
  id: string;
  title: string;
  statements: { label: string; text: string; attention: "review" | "warning" | null }[];
}

export interface Report {
  errors: number;
  warnings: number;
  findings: Finding[];
}

export interface Finding {
  severity: "error" | "warning";
  rule: string;
  message: string;
  help: string;
  path: string;
  line: number;
  column: number;
  /** Its line: what is before the place, the place, and what is after it. */
  source: [string, string, string] | null;
}

export interface Form {
  id: string;
  title: string;
  destination: string;
  remarks: string[];
  marksRequired: boolean;
  groups: { title: string | null; fields: Field[] }[];
}

export interface Field {
  key: string;
  title: string;
  summary: string | null;
  html: string | null;
  control: Control;
  isRequired: boolean;
}

export type Control =
  | { kind: "text" | "password" | "lines" | "digits" | "switch" | "checkbox" | "json" | "configuration" | "note" }
  | { kind: "number" | "floored-number"; min: number | null; max: number | null }
  | { kind: "slider"; min: number; max: number; steps: number }
  | { kind: "dropdown"; choices: Choice[] };

export interface Choice {
  entry: string;
  label: string;
  summary: string | null;
}

/** What a form's entries amount to. */
export interface Filled {
  /** For the fields of all groups, in order. */
  fields: FieldState[];
  configuration: string;
  /** Whether the host would save it. */
  isSaved: boolean;
  problems: { field: number | null; message: string }[];
}

export interface FieldState {
  entry: string;
  hiddenBecause: string | null;
  isEnabled: boolean;
}
