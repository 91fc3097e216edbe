name: nightly
released: 14.03.2026
homepage: example dot com
