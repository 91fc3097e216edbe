return { today = os.date("%Y-%m-%d") }
