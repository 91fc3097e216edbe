title: A package of Typst, after its compiler and its registry's checker
x-format:
  id: typst
  fileName: typst.toml
  idKey: package/name
  versionKey: package/version
  anyVersionIsRelease: true
  registry: { depth: 2, keepsVersions: true }
type: object
required: [package]
properties:
  package:
    type: object
    required: [entrypoint, name, version, license, description]
    properties:
      entrypoint: { type: string, x-path: {} }
      name: { $ref: "#/$defs/withoutHost", pattern: "^[a-z0-9]+(-[a-z0-9]+)*$" }
      version: { $ref: "#/$defs/threeNumbers" }
      compiler: { $ref: "#/$defs/threeNumbers" }
      license: { type: string, x-string: spdx-osi }
      description: { $ref: "#/$defs/withoutHost" }
      authors: { type: array, items: { type: string } }
      homepage: { type: string, x-string: url }
      repository: { type: string, x-string: url }
      exclude:
        type: array
        items:
          type: string
          x-string: glob
          x-warn:
            - x-rule: { id: dot-slash, origin: advice, message: "{value} starts with `./`", help: write `/` }
              not: { pattern: "^\\./" }
    allOf:
      - x-compare: { value: compiler, atMost: "@release", as: version }
      - x-reference: { from: name, to: "@folder/.." }
      - x-reference: { from: version, to: "@folder" }
      - x-rule: { id: same-address, origin: host, message: "{key} repeats the repository", help: remove it }
        x-apart: { each: homepage, from: repository }
  template:
    type: object
    properties:
      path: { type: string, x-path: { kind: folder } }
      entrypoint: { type: string, x-path: { base: path } }
      thumbnail: { type: string, pattern: "\\.(png|webp)$", x-path: {} }
allOf:
  - x-files: { match: /README.md, presence: required }
  - x-files: { match: [{ path: template/thumbnail }], within: [{ path: template/path }], presence: forbidden }
  - x-rule: { id: excluded, origin: host, message: "{value} must be published", help: narrow the glob }
    x-files:
      match: [/LICENSE*, /README.md, { path: template/thumbnail }, { path: template/path }]
      within: [{ from: package/exclude/* }]
      presence: forbidden
  - x-files: { match: ["*.pdf", "*.png", "*.svg"], within: [{ path: template/path }], beside: [typ], presence: forbidden }
  - x-files:
      match: [{ glob: "/licen[cs]e*", ignoreCase: true }, { glob: /readme.md, ignoreCase: true }]
      except: [/LICENSE*, /README.md]
      presence: forbidden
  - x-files: { match: "*", notKinds: [ttf, otf, woff, woff2] }
x-warn:
  - x-rule: { id: large, origin: advice, message: "{value} {other}", help: exclude it }
    x-files: { match: "*", except: [{ from: package/exclude/* }], maxBytes: 4096 }
  - x-rule: { id: not-needed, origin: advice, message: "{value} is published", help: exclude it }
    x-files: { match: [examples/, tests/], except: [{ from: package/exclude/* }], presence: forbidden }
  - x-rule: { id: ignored, origin: advice, message: "{value} is dropped by `.gitignore`", help: remove either }
    x-files: { match: [{ file: .gitignore }], presence: forbidden }
$defs:
  threeNumbers: { type: string, pattern: "^[0-9]+\\.[0-9]+\\.[0-9]+$" }
  withoutHost:
    type: string
    x-warn:
      - x-rule: { id: host-name, origin: advice, message: "{key} names the host", help: leave that out }
        not: { pattern: "[Tt]ypst" }
