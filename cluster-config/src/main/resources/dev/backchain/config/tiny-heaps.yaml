# Heaps that fill after some dozens of objects, to watch collection and compaction under pressure.
version: 1
nodes: 3
heap: 4k
allocator: free-list
