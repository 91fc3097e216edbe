# yaml-language-server: $schema=./task.schema.json
name: nightly
homepage: none
released: 2026-03-14
dependencies:
  zlib: "1.3"
  core: { git: "https://example.com/core", branch: main }
jobs:
  build: &usual
    runner: local
    retries: 2
  test:
    <<: *usual
    on-failure: skip
