nodes: 5
transport: sim
