/** One node's objects and proxies, and who points to each. Internal, but for Blocks, the two listeners, the two kinds of
 * words, and TrackingKind. */
@NullMarked
package dev.backchain.heap;

import org.jspecify.annotations.NullMarked;
