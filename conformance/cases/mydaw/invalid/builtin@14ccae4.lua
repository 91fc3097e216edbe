return {
  id = "org.example.echo",
  name = "Echo",
  backend = { type = "builtin", module = "echo" },
  copy_on_project_save = true,
}
