local prefix
return {
  id = prefix .. ".echo",
  name = "Echo",
  backend = { type = "local", path = "libecho.so" },
}
