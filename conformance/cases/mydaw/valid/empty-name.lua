return {
  id = "org.example.echo",
  name = "",
  backend = { type = "local", path = "libecho.so" },
}
