name: nightly
owner: builds
