local title = "An echo"
return {
  id = "org.example.echo",
  name = "Echo",
  backend = { type = "local", path = "libecho.so" },
  description = title,
  version = RELEASE or "1.0.0",
  copy_on_project_save = False,
  frontend = null,
  parameters = { { name = ("%d"):format(1), type = Int } },
}
