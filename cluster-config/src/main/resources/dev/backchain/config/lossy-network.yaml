# A slow simulated network whose connections keep breaking, with one link far slower than the rest.
version: 1
transport: sim
nodes: 4
operation-timeout: 60s
silence: 10s
links:
  latency: 20ms
  jitter: 30ms
  loss: 2%
  overrides:
    - {from: 1, to: 2, latency: 200ms}
