return {
  id = "org.example.echo",
  name = 1,
  backend = "local",
  description = 1,
  api_version = true,
  capabilities = "audio",
  frontend = "ui",
  copy_on_project_save = "false",
  assets = "room.wav",
  children = { id = "a" },
  parameters = {
    { name = 1, min = "0", max = {}, default = true, type = 1 },
  },
}
