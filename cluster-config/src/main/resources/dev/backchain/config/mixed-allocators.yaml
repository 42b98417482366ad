# Each node manages its heap in another way. They still share objects and collect cycles together.
version: 1
nodes:
  - {allocator: segregated, tracking: backlinks}
  - {allocator: buddy, tracking: backchain}
  - {allocator: "free-list:best", tracking: backlinks}
  - {allocator: bitmap, tracking: backchain}
