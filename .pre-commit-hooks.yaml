- id: plugspec
  name: plugspec check
  description: Checks the plugins that hold the changed files.
  entry: plugspec check --changed
  language: python
  # Two files of one plugin must not be checked in two runs.
  require_serial: true
  # A commit that only deletes files passes no name, and then everything is checked.
  always_run: true
