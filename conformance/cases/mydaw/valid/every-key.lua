-- An echo.
return {
  id = "org.example.echo",
  name = "Echo",
  backend = { type = "local", path = "libecho.so" },
  version = "1.2.0",
  description = [[
  Repeats a sound.]],
  api_version = 1,
  capabilities = { "audio" },
  frontend = { path = "ui" },
  copy_on_project_save = false,
  assets = { "presets", 'room.wav' },
  children = {
    { id = "org.example.filter", backend = { type = "local", path = "../filter/libfilter.so" } },
    { id = "fader", name = "Fader", backend = { type = "builtin", module = "gain_fader" } },
  },
  parameters = {
    { name = "Time", min = 1, max = 2e3, default = 250, type = "Float" },
    { name = "Taps", min = 1, max = 8.0, default = 8, value_type = "Int" },
    { id = 0xFFFFFFFF, name = "Sync", type = "Bool" },
    { name = "Mode", type = { "Tape", "Digital" } },
  },
}
