return {
  id = "org.example.echo",
  name = "Echo",
  backend = { type = "local", path = "libecho.so" },
  parameters = {
    { id = -1 },
    { id = 4294967296 },
    { id = 1.5 },
  },
}
