settings: { schemas: { manifest.json: mcpb.schema.yaml }, registry: [bundles] }
path: bundles/files/manifest.json
manifest:
  manifest_version: "0.3"
  name: files
  version: 1.0.0
  description: Lists files.
  homepage: https://example.com/größe und mehr
  author: { name: The file listers, email: team@example.com }
  server: { type: node, entry_point: index.js, mcp_config: { command: node } }
  compatibility: { platforms: [linux] }
  user_config: { root: { type: directory, title: Root } }
  tools: [{ name: list }]
  prompts: [{ name: ask, text: List it. }]
  localization: { resources: "locales/${locale}.json", default_locale: en-US }
  icons: [{ size: 16x16, theme: dark }]
  icon: icon.png
files: { index.js: "", icon.png: [137, 80, 78, 71, 13, 10, 26, 10] }
rules:
  - { rule: The syntax is JSON, write: { manifest.json: "{" }, finds: error syntax }
  - rule: The revision decides the shape
    set: { /manifest_version: "0.2", /icons: null }
    finds: error forbidden
    passes: { set: { /manifest_version: "0.2", /icons: null, /localization: null } }
  - rule: One of two keys holds the revision
    set: { /manifest_version: null }
    finds: error required
    passes: { set: { /manifest_version: null, /dxt_version: "0.3" } }
  - { rule: Some keys are required, set: { /author: null }, finds: error required }
  - { rule: Each key has a type, set: { /description: [] }, finds: error type }
  - { rule: No other key is taken, set: { /colour: red }, finds: error forbidden }
  - rule: The kinds of server go by revision
    set: { /server/type: uv }
    finds: error forbidden
    passes: { set: { /server/type: uv, /manifest_version: "0.4" } }
  - { rule: A server has its command, set: { /server/mcp_config/command: null }, finds: error required }
  - { rule: Platforms have Node's names, set: { /compatibility/platforms: [windows] }, finds: error enum }
  - { rule: A setting has a known type, set: { /user_config/root/type: date }, finds: error enum }
  - { rule: A prompt has its text, set: { /prompts/0/text: null }, finds: error required }
  - { rule: The translations' path leaves the locale open, set: { /localization/resources: en.json }, finds: error pattern }
  - { rule: The default locale is a language tag, set: { /localization/default_locale: en_US }, finds: error pattern }
  - { rule: An icon's size is two numbers, set: { /icons/0/size: small }, finds: error pattern }
  - { rule: The icon should be local, set: { /icon: "https://example.com/icon.png" }, finds: warning mcpb/remote-icon }
  - { rule: Its path has no variable, set: { /icon: "${__dirname}/icon.png" }, finds: error forbidden }
  - { rule: Its path is relative, set: { /icon: /icon.png }, finds: error unsafe-path }
  - { rule: It is there, write: { icon.png: null }, finds: error missing-file }
  - { rule: Some files are never packed, write: { .env.local: "", lib/a.js.map: "", lib/a.js: "" }, drops: [.env.local, lib/a.js.map] }
  - { rule: A browser takes each address, set: { /homepage: "https://exa mple.com" }, finds: error string-format }
  - { rule: A mail domain has a dot, set: { /author/email: team@example }, finds: error pattern }
  - { rule: The icon holds a PNG, write: { icon.png: GIF89a }, finds: error file-content }
  - rule: The author's ignore file counts
    write: { .mcpbignore: "docs/\n*.txt\n!keep.txt\n", docs/a.md: "", a.txt: "", keep.txt: "" }
    drops: [docs/a.md, a.txt]
