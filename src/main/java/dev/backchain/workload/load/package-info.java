/** Internal. Builds large object graphs on a cluster: made-up shapes, and heap dumps. */
@NullMarked
package dev.backchain.workload.load;

import org.jspecify.annotations.NullMarked;
