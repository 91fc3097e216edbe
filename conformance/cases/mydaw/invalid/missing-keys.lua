return {
  copy_on_project_save = true,
  children = {
    {},
    { id = "a", backend = {} },
    { id = "b", backend = { type = "local" } },
    { id = "c", backend = { type = "builtin" } },
  },
}
