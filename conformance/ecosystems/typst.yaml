settings: { schemas: { typst.toml: typst.schema.yaml }, registry: [packages] }
path: packages/chart/0.1.0/typst.toml
manifest:
  package:
    name: chart
    version: 0.1.0
    compiler: 0.12.0
    entrypoint: lib.typ
    license: MIT OR (Apache-2.0 AND BSD-3-Clause)
    description: Draws charts.
    authors: [The chart makers]
    homepage: https://example.com/chart
    repository: https://example.com/chart.git
    exclude: [/examples]
  template: { path: ./start/, entrypoint: main.typ, thumbnail: cover.png }
files: { lib.typ: "", README.md: "", LICENSE: "", cover.png: "", start/main.typ: "", start/logo.svg: "", examples/a.typ: "" }
rules:
  - { rule: The syntax is TOML, write: { typst.toml: "{}" }, finds: error syntax }
  - { rule: The table `package` is there, set: { /package: null, /template: null }, write: { examples/a.typ: null }, finds: error required }
  - { rule: An entry point is named, set: { /package/entrypoint: null }, finds: error required }
  - { rule: It is a file of the package, write: { lib.typ: null }, finds: error missing-file }
  - { rule: There is a name, set: { /package/name: 1 }, finds: error type }
  - { rule: It has small letters and hyphens, set: { /package/name: My_chart }, finds: error pattern }
  - rule: It should leave out the host's
    path: packages/typst-chart/0.1.0/typst.toml
    set: { /package/name: typst-chart }
    finds: warning typst/host-name
  - { rule: There is a version, set: { /package/version: null }, finds: error required }
  - { rule: It is three numbers, set: { /package/version: "0.1" }, finds: error pattern }
  - { rule: The compiler's is too, set: { /package/compiler: "0.12" }, finds: error pattern }
  - rule: The host is not older than that
    run: check --registry --host-release 0.11.1
    finds: error range
    passes: { run: check --registry --host-release 0.12.0 }
  - { rule: There is a licence, set: { /package/license: null }, finds: error required }
  - { rule: There is a description, set: { /package/description: null }, finds: error required }
  - { rule: It should leave out the host's name, set: { /package/description: For Typst. }, finds: warning typst/host-name }
  - { rule: Authors are strings, set: { /package/authors: [1] }, finds: error type }
  - { rule: The two addresses differ, set: { /package/homepage: "https://example.com/chart.git" }, finds: error typst/same-address }
  - { rule: "`exclude` is a list", set: { /package/exclude: /examples }, write: { examples/a.typ: null }, finds: error type }
  - { rule: A glob should not start with a dot and a slash, set: { /package/exclude: [/examples, ./old] }, finds: warning typst/dot-slash }
  - { rule: "`template` is a table", set: { /template: start }, finds: error type }
  - { rule: The thumbnail is there, write: { cover.png: null }, finds: error missing-file }
  - { rule: Its name ends as a PNG's or WebP's, set: { /template/thumbnail: lib.typ }, finds: error pattern }
  - { rule: It lies outside the template, set: { /template/thumbnail: start/c.png }, write: { start/c.png: "" }, finds: error forbidden-file }
  - { rule: A read-me is there, write: { README.md: null }, finds: error missing-file }
  - { rule: The licence is in SPDX, set: { /package/license: MIT OR (Apache-2.0 }, finds: error string-format }
  - { rule: The OSI has approved it, set: { /package/license: CC-BY-NC-4.0 }, finds: error string-format }
  - { rule: The name is the outer folder's, set: { /package/name: graph }, finds: error enum }
  - { rule: The version is the inner folder's, set: { /package/version: 0.2.0 }, finds: error enum }
  - { rule: The template's entry point starts at its folder, set: { /template/entrypoint: lib.typ }, finds: error missing-file }
  - { rule: "`exclude` holds globs", set: { /package/exclude: [/examples, "a[z-a]"] }, finds: error string-format }
  - { rule: The licence is published, set: { /package/exclude: [/examples, LIC*] }, finds: error typst/excluded }
  - { rule: The read-me is, set: { /package/exclude: [/examples, "*.md"] }, finds: error typst/excluded }
  - { rule: The thumbnail is, set: { /package/exclude: [/examples, "*.png"] }, finds: error typst/excluded }
  - { rule: All of the template is, set: { /package/exclude: [/examples, "*.svg"] }, finds: error typst/excluded }
  - rule: The template has no output of its own sources
    write: { start/main.pdf: "" }
    finds: error forbidden-file
    passes: { write: { lib.pdf: "" } }
  - { rule: The licence's file is spelt with an s, write: { LICENCE: "" }, finds: error forbidden-file }
  - { rule: Such files are named in capitals, write: { LICENSE: null, License.txt: "" }, finds: error forbidden-file }
  - { rule: No file is a font, write: { data.bin: "OTTO\0\0\0\0" }, finds: error file-content }
  - rule: No published file should be large
    write: { data.csv: 5000 }
    finds: warning typst/large
    passes: { write: { examples/data.csv: 5000 } }
  - { rule: Examples and tests should not be published, write: { tests/a.typ: "" }, finds: warning typst/not-needed }
  - rule: An ignore file should drop nothing
    write: { .gitignore: "*.svg" }
    finds: warning typst/ignored
    passes: { write: { .gitignore: "*.log" } }
