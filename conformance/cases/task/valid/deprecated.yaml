name: nightly
owner: builds
tier: free
