return {
  id = "../echo",
  name = "Echo",
  backend = { type = "local", path = "libecho.so" },
}
