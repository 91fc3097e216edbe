name: build
tags: [fast, local, fast]
