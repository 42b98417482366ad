/** Internal. Plays a workload on a cluster, settles it, and reports the result to people or programs. */
@NullMarked
package dev.backchain.workload.run;

import org.jspecify.annotations.NullMarked;
