/** One node's objects and proxies, as blocks in its arena, and who points to each. */
@NullMarked
package dev.backchain.heap;

import org.jspecify.annotations.NullMarked;
