return {
  id = "org.example.echo",
  name = "Echo",
  backend = { type = "local", path = "libecho.so" },
  parameters = {
    { min = -3.4e38, max = 3.4e38 },
    { min = -3.5e38, max = 3.5e38 },
  },
}
