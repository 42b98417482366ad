/** Internal. Mark and sweep over the whole cluster, with the world stopped. */
@NullMarked
package dev.backchain.gc.marksweep;

import org.jspecify.annotations.NullMarked;
