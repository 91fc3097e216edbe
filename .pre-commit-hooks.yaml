- id: plugspec
  name: plugspec check
  description: Checks the plugins that hold the changed files.
  # pre-commit passes no deleted file, so plugspec asks git for those.
  entry: plugspec check --changed --with-deleted
  language: python
  # Two files of one plugin must not be checked in two runs.
  require_serial: true
  # A commit that only deletes files passes no name at all, and must be checked too.
  always_run: true
