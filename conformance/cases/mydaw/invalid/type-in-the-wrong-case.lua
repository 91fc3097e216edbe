return {
  id = "org.example.echo",
  name = "Echo",
  backend = { type = "Local", path = "libecho.so" },
  parameters = {
    { type = "float" },
  },
}
