return {
  id = "org.example.echo",
  name = "Echo",
  backend = { type = "local", path = "libecho.so" },
  description = type(jit.os) .. type(jit.arch),
}
