name: nightly: all platforms
