# A service that answers with what it gets.

name: echo # shown in the list
server:
  # The proxy expects this one.
  port: 8080
  host: localhost
jobs:
  - mode: quick # good enough here
  - mode: safe
revision: 2
