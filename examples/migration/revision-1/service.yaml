# A service that answers with what it gets.

title: echo # shown in the list
# The proxy expects this one.
port: 8080
legacy: true
jobs:
  - mode: fast # good enough here
  - mode: safe
