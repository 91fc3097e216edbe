return {
  id = "org.example.echo",
  name = "Echo",
  backend = { type = "local", path = "/usr/lib/libecho.so" },
  assets = { "../shared.wav" },
}
