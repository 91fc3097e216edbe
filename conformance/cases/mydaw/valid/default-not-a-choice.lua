return {
  id = "org.example.filter",
  name = "Filter",
  backend = { type = "builtin", module = "filter" },
  parameters = {
    { type = { "Low", "High" }, default = 2 },
    { value_type = "Bool", default = 3 },
    { type = { "Low", "High" }, default = 1 },
  },
}
