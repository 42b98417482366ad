/** Internal. Clusters that stay up: their supervisor, their state on disk, and the way to find them. */
@NullMarked
package dev.backchain.runtime.up;

import org.jspecify.annotations.NullMarked;
