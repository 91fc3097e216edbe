return {
  ordered = {
    ["z z"] = 1, -- the last
    name = "x"
  },
}
