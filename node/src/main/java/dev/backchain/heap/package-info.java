/** Internal, but for Blocks, HeapListener and TrackingKind. One node's objects and proxies, and who points to each. */
@NullMarked
package dev.backchain.heap;

import org.jspecify.annotations.NullMarked;
