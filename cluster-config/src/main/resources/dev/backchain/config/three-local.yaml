# Three nodes on fixed loopback ports, so that each can be started by hand.
version: 1
nodes:
  - port: 7401
  - port: 7402
  - port: 7403
