return {
  id = "org.example.echo",
  name = "Echo",
  backend = { type = "local", path = "libecho.so" },
<<<<<<< HEAD
  version = "1.0.0",
=======
  version = "1.1.0",
>>>>>>> next
}
