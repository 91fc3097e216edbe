- id: plugspec
  name: plugspec check
  description: Checks plugin manifests and the files that they declare.
  entry: plugspec check
  language: system
  # A search passes over other ecosystems' manifests, which a file named outright does not.
  pass_filenames: false
