name: nightly
name: weekly
