/** Internal. The textbook collectors that work node by node. */
@NullMarked
package dev.backchain.gc.classic;

import org.jspecify.annotations.NullMarked;
