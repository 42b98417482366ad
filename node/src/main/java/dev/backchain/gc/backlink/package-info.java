/** Internal. The backlink collector: cycles are found by searching backward, as in Plurix and Rainbow. */
@NullMarked
package dev.backchain.gc.backlink;

import org.jspecify.annotations.NullMarked;
