return {
  id = "org.example.echo"
  name = "回声效果器，带有磁带模拟",
  backend = { type = "local", path = "libecho.so" },
}
