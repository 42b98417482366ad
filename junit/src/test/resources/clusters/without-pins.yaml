nodes: 3
transport: sim
without: [pin]
