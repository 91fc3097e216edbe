name = "nightly"
enabled = true
