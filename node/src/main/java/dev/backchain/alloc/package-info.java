/** The arena, and the allocators that decide which part of it a block gets. Internal, but for Allocator, AllocatorPlan,
 * AllocatorSettings and Memory. */
@NullMarked
package dev.backchain.alloc;

import org.jspecify.annotations.NullMarked;
