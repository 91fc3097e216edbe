title: An MCP bundle, after its validator and its packer
x-format:
  id: mcpb
  fileName: manifest.json
  idKey: name
  versionKey: version
  package:
    extensions: [mcpb]
    ignore: [.env*, "*.log", "*.map", "*.d.ts", .npmrc, yarn.lock, node_modules/.cache, { file: .mcpbignore }]
type: object
required: [name, version, description, author, server]
anyOf: [{ required: [manifest_version] }, { required: [dxt_version] }]
additionalProperties: false
properties:
  manifest_version: { $ref: "#/$defs/revision" }
  dxt_version: { $ref: "#/$defs/revision" }
  name: { type: string }
  version: { type: string }
  description: { type: string }
  homepage: { type: string, x-string: url }
  author:
    type: object
    properties:
      name: { type: string }
      email: { type: string, format: email, pattern: "@.+\\." }
  server:
    type: object
    required: [type, entry_point, mcp_config]
    properties:
      type: { enum: [node, python, binary, uv] }
      entry_point: { type: string }
      mcp_config: { type: object, required: [command] }
  compatibility:
    properties:
      platforms: { type: array, items: { enum: [darwin, win32, linux] } }
  user_config:
    additionalProperties:
      type: object
      required: [type, title]
      properties: { type: { enum: [string, number, boolean, directory, file] }, title: { type: string } }
  tools: { type: array, items: { type: object, required: [name] } }
  prompts: { type: array, items: { type: object, required: [name, text] } }
  localization:
    properties:
      resources: { type: string, pattern: "\\$\\{locale\\}" }
      default_locale: { type: string, pattern: "^[A-Za-z]{2,8}(-[A-Za-z0-9]{1,8})*$" }
  icons:
    type: array
    items:
      properties: { size: { type: string, pattern: "^[0-9]+x[0-9]+$" }, theme: { type: string, minLength: 1 } }
  icon:
    type: string
    not: { pattern: "\\$\\{__dirname\\}" }
    if: { $ref: "#/$defs/remote" }
    else: { x-path: {} }
    x-warn:
      - x-rule: { id: remote-icon, origin: host, message: "{value} is not in the bundle", help: add the file }
        not: { $ref: "#/$defs/remote" }
allOf:
  - if: { required: [manifest_version], properties: { manifest_version: { enum: ["0.1", "0.2"] } } }
    then: { properties: { localization: false, icons: false } }
  - if: { required: [manifest_version], properties: { manifest_version: { const: "0.4" } } }
    else: { properties: { server: { properties: { type: { not: { const: uv } } } } } }
  - x-files: { match: [{ path: icon }], kinds: [png] }
$defs:
  revision: { enum: ["0.1", "0.2", "0.3", "0.4"] }
  remote: { pattern: "^https?://" }
