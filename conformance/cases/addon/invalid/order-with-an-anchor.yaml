ordered:
  b: &shared 1
  a: *shared
