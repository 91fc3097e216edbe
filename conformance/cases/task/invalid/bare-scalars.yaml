name: nightly
version: 1.10 # the tenth
enabled: yes
