name: build
author: a
owner: b
