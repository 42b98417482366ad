/** Internal. The arena, and the allocators that decide which part of it a block gets. */
@NullMarked
package dev.backchain.alloc;

import org.jspecify.annotations.NullMarked;
