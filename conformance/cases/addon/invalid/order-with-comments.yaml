ordered:
  # Why it is late.
  zebra: |
    two
    lines
  list:
    - b: 1
      a: 2
  name: x # the name
