local gain = 2 × 3
return {
  id = "org.example.echo",
  name = "Echo",
  backend = { type = "local", path = "libecho.so" },
}
