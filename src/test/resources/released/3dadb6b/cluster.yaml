version: 1
transport: sim
seed: 7
check: false
operation-timeout: 9s
silence: 250ms
step: 64
collector: mark-sweep
options: {marker: hybrid}
references: leases
lease: 30s
without: [pin]
secret-file: /etc/backchain/secret
tls: {certificate: "/etc/backchain/caf\xe9.pem", key: /etc/backchain/node.key, trusted: /etc/backchain/ca.pem, password-file: /etc/backchain/password}
links:
  latency: 20ms
  jitter: 5ms
  loss: 0.01
  overrides:
  - {from: 1, to: 2, latency: 200ms, jitter: 0s, loss: 0.0}
heap: 1m
allocator: segregated
tracking: backlinks
partitions: []
nodes:
- {id: 1, host: 127.0.0.1, port: 0}
- id: 2
  host: b.example
  port: 7402
  allocator: partitions
  tracking: backchain
  partitions: [64, 4096]
- {id: 3, host: 127.0.0.1, port: 0}
