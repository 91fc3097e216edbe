return {
  id = "org.example.echo",
  name = "Echo",
  backend = { type = "local", path = "libecho.so" },
  parameters = { { name = "Mix" }, { id = 5, value_type = "Bool" } },
}
