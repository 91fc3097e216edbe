name: nightly
tier: trial
