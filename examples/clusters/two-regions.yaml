# Two regions of 512 simulated nodes, with a slow and narrow way between them.
transport: sim
nodes: 1024
links:
  latency: 500us
  bandwidth: 10Gbit
  zones: {east: 1..512, west: 513..1024}
  overrides:
    - {from: east, to: west, latency: 40ms, bandwidth: 100Mbit}
    - {from: west, to: east, latency: 40ms, bandwidth: 100Mbit}
