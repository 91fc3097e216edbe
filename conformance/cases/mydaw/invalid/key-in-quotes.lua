return {
  id = "org.example.echo",
  name = "Echo",
  backend = { type = "local", path = "libecho.so" },
  "version" = "1.0.0",
}
