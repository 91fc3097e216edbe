return {
  id = "org.example.echo",
  name = "Echo",
  backend = { type = "clap" },
}
