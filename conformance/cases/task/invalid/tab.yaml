name: nightly
jobs:
	build: {}
