return {
  id = "org.example.echo",
  name = "Echo",
  backend = { type = "local", path = "libecho.so" },
  children = {
    { id = "org.example.gain", backend = { type = "builtin", module = "gain" } },
    { id = "org.example.gain", backend = { type = "builtin", module = "gain" } },
  },
}
