name: nightly
glob: *.js
