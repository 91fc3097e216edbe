local parameters = {}
for name, default in pairs({ Gain = 1, Mix = 0.5 }) do
  table.insert(parameters, { name = name, default = default })
end
return { id = "org.example.echo", name = "Echo", backend = { type = "clap" }, parameters = parameters }
