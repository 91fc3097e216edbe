local function count(...) return arg.n end
return {
  id = "org.example.echo",
  name = "Echo",
  backend = { type = "local", path = "libecho.so" },
  api_version = count(1),
}
