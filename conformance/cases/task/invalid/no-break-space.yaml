name: a
glob: b
