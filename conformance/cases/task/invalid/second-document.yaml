name: nightly
---
name: weekly
