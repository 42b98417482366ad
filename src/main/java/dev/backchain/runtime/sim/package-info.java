/** Internal. The deterministic simulator: all nodes on one thread, in virtual time, from a seed. */
@NullMarked
package dev.backchain.runtime.sim;

import org.jspecify.annotations.NullMarked;
