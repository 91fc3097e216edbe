// A plugin of each format, as the files of its folder.

const is = (key, value) => ({ match: { key, value } });
const options = (...pairs) => pairs.map(([value, label, summary]) => ({ value, label, summary }));

const ICON = Buffer.from(
  "iVBORw0KGgoAAAANSUhEUgAAADgAAAA4AQMAAACSSKldAAAABlBMVEUPdob////qL9GAAAAAJElEQVR42mNgoB6wIY62wUlX4KPlkOgKGtPEuAenP4gNB6oAAOIsIQ2Dn7xFAAAAAElFTkSuQmCC",
  "base64",
);

export const lyrico = () => ({
  "manifest.json": {
    id: "org.example.harbour",
    name: "@name",
    description: "@about",
    versionCode: 4,
    versionName: "1.3.0",
    apiVersion: 4,
    minHostApiVersion: 4,
    icon: "icon.png",
    includeDirs: ["lib"],
    capabilities: ["searchSongs", "getLyrics"],
    i18n: { defaultLocale: "en", resources: { en: "locales/en.json", "zh-Hans": "locales/zh.json" } },
    configFields: [
      { key: "guide", title: "@guide", type: "markdown", defaultValue: "@guide_body" },
      {
        key: "region",
        title: "@region",
        type: "dropdown",
        defaultValue: "world",
        options: options(["world", "@world"], ["asia", "@asia", "@nearer"], ["own", "@own"]),
      },
      { key: "server", title: "Server", type: "text", required: true, dependency: is("region", "own") },
      { key: "sign_in", title: "@sign_in", summary: "@why", type: "switch", defaultValue: "false", group: "@account" },
      { key: "token", title: "@token", type: "password", required: true, group: "@account", dependency: is("sign_in", "true") },
      { key: "limit", title: "@limit", type: "number", defaultValue: "20", group: "@search" },
      {
        key: "headers",
        title: "Headers",
        type: "textarea",
        group: "Advanced",
        dependency: { and: { conditions: [is("sign_in", "true"), { not: { condition: is("region", "world") } }] } },
      },
      {
        key: "slow",
        title: "This may be slow",
        type: "markdown",
        summary: "| Server | Delay |\n|---|---|\n| ~~near~~ far | 2 s |\n\n- [x] known",
        group: "Advanced",
        dependency: { or: { conditions: [is("region", "own"), is("limit", "100")] } },
      },
    ],
  },
  "locales/en.json": {
    name: "Harbour Lyrics",
    about: "Finds songs and timed lyrics in the Harbour archive.",
    guide: "Before you start",
    guide_body: "Searching is **free**. For timed lyrics, get a token from [your account](https://example.org/account).",
    region: "Region",
    world: "Worldwide",
    asia: "Asia",
    nearer: "faster there",
    own: "My own server",
    account: "Account",
    sign_in: "Sign in",
    why: "Needed for timed lyrics.",
    token: "Token",
    search: "Search",
    limit: "Results per page",
  },
  "locales/zh.json": {
    name: "港湾歌词",
    about: "在港湾曲库中查找歌曲和逐字歌词。",
    guide: "使用之前",
    guide_body: "搜索是**免费**的。逐字歌词需要在[账户页面](https://example.org/account)获取令牌。",
    region: "地区",
    world: "全球",
    asia: "亚洲",
    account: "账户",
    sign_in: "登录",
    why: "获取逐字歌词时需要。",
    token: "令牌",
    search: "搜索",
    limit: "每页结果数",
  },
  "icon.png": ICON,
  "lib/10_parse.js": "var parse = JSON.parse;",
  "lib/2_fetch.js": "var get = Platform.http.getText;",
  "source.js": "function searchSongs() { return []; }\nfunction getLyrics() { return []; }\n",
});

export const simplewebserver = () => ({
  "plugin.json": {
    id: "throttle",
    name: "Throttle",
    script: "main.js",
    options: [
      { id: "log", name: "Log each request", type: "bool", default: false },
      { id: "path", name: "Only below", type: "string", default: "/api", description: "A <b>path</b> from the root." },
      { id: "delay", name: "Delay in milliseconds", type: "number", default: 250, min: 0, max: 5000 },
      { id: "speed", name: "Line", type: "select", default: "dsl", choices: [{ id: "modem", name: "Modem" }, { id: "dsl", name: "DSL" }] },
    ],
  },
  "main.js": "exports.onRequest = () => {};",
});

export const mydaw = () => ({
  "manifest.lua": `return {
    id = "org.example.echo", name = "Echo", backend = { type = "builtin", module = "echo" },
    parameters = {
      { id = 7, name = "Feedback", min = 0, max = 0.9, default = 0.45 },
      { id = 2, name = "Shape", type = { "Tape", "Digital", "Reverse" }, min = 0, max = 2, default = 1 },
    },
  }`,
});

export const stellatune = () => ({
  "plugin.json": {
    schema_version: 1,
    api_version: 1,
    id: "org.example.radio",
    name: "Radio",
    version: "0.4.0",
    components: [
      {
        id: "stations",
        path: "stations.wasm",
        world: "stellatune:plugin/source-plugin@0.1.0",
        abilities: [
          {
            kind: "source",
            type_id: "stations",
            config_schema_json: JSON.stringify({
              type: "object",
              required: ["user"],
              properties: {
                user: { type: "string", title: "User" },
                tags: { type: "array", title: "Tags" },
                rate: { title: "Bit rate", enum: [128, 320] },
                cache: { type: ["boolean", "null"], title: "Cache", default: false },
                timeout: { type: "integer", title: "Timeout", "x-order": -1 },
              },
            }),
            default_config_json: JSON.stringify({ user: "guest", rate: 128, revision: 2 }),
          },
          { kind: "source", type_id: "podcasts" },
        ],
      },
    ],
  },
});

export const haloforge = () => ({
  "manifest.json": {
    id: "dev.example.builds",
    name: "Builds",
    version: "0.2.0",
    description: "Runs the nightly build.",
    author: "Example",
    compatibility: { min_app_version: "0.8.0" },
    capability_levels: [4],
    integration: { level4: {} },
    permissions: [{ type: "process_spawn" }, { type: "host_theme_read" }],
    settings_schema: {
      type: "object",
      required: ["branch"],
      properties: {
        branch: { type: "string", title: "Branch", description: "What to build." },
        jobs: { type: "integer", title: "Jobs", default: 4, minimum: 1, maximum: 16 },
        level: { $ref: "#/$defs/level", title: "Optimisation" },
        notify: { type: "boolean", title: "Notify", default: true },
      },
      $defs: { level: { enum: [0, 1, 2], default: 1 } },
    },
  },
});

/** A format of one's own, whose schema marks a value as the schema of the settings. */
export const own = () => ({
  "plugspec.toml": '[schemas]\n"tool.json" = "format.schema.json"\n',
  "format.schema.json": {
    "x-format": { id: "tool", fileName: "tool.json", idKey: "id" },
    type: "object",
    properties: { id: { type: "string" }, settings: { type: "object" } },
    allOf: [
      {
        "x-rule": { id: "settings", origin: "host", message: "{key} {other}", help: "mend it" },
        "x-embedded-schema": { schema: "settings" },
      },
    ],
  },
  "tool.json": { id: "saw", settings: { properties: { key: { type: "string", format: "password", title: "Key" } } } },
});
