# Every key is in docs/configuration.md.
name: Handfast
trustedProxies: [172.30.57.0/24]
