name: nightly
jobs:
  build: &usual
    retries: -1
  test: *usual
