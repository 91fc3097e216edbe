return {
  id = "org.example.echo",
  name = "Echo",
  backend = { type = "local", path = "libecho.so" },
  parameters = {
    { min = 2, max = 1, default = 1 },
    { min = 0, default = -0.1 },
    { max = 1, default = 1.1 },
    { type = "Int", value_type = "Int" },
    { type = "Int", max = 1.5 },
    { type = {} },
    { type = { "On", "On" } },
  },
}
