/** Internal. Studies that play many runs, or one algorithm without a cluster, and what they have in common. */
@NullMarked
package dev.backchain.study;

import org.jspecify.annotations.NullMarked;
