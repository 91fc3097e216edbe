name: Greeter
version: "1.10"
website: https://example.com/greeter
commands:
  welcome: &slow
    reply: Welcome!
    cooldown: 60
  farewell:
    <<: *slow # keeps the cooldown
    reply: See you.
  about:
    reply: I greet people.
