return {
  id = "org.example.echo",
  name = "Echo",
  backend = { type = "local", path = "libecho.so" },
  parameters = {
    { id = 1, name = "Time" },
    { name = "Mix" },
  },
}
