return {
  id = "org.example.echo",
  name = "Echo",
  backend = { type = "local", path = "libecho.so" },
  copy_on_project_save: true,
}
