return {
  id = "org.example.echo", "echo", version = "1.0.0" }
  name = "Echo",
}
