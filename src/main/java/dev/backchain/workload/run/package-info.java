/** Internal. Plays a workload on a cluster, settles it, and returns the result. */
@NullMarked
package dev.backchain.workload.run;

import org.jspecify.annotations.NullMarked;
