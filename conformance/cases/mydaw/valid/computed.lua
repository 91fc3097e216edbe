local bands = {}
for band = 1, 3 do
  bands[band] = { name = string.format("Band %d", band), max = 2 ^ band }
end

return {
  id = "org.example.echo",
  name = ("echo"):upper(),
  backend = { type = "local", path = "libecho.so" },
  parameters = bands,
}
