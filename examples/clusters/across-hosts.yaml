# One node on each of three hosts. Copy this file, the secret and the certificates to each, and there run
#   backchain node --cluster across-hosts.yaml --id N
version: 1
heap: 256m
secret-file: cluster.secret
tls:
  certificate: tls/node.pem
  key: tls/node.key
  trusted: tls/ca.pem
nodes:
  - {id: 1, host: a.example.org, port: 7400}
  - {id: 2, host: b.example.org, port: 7400}
  - {id: 3, host: c.example.org, port: 7400, heap: 128m}
