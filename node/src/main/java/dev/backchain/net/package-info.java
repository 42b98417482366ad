/** Internal. Who is in the cluster, and FIFO exactly-once links to them over connections that may break. */
@NullMarked
package dev.backchain.net;

import org.jspecify.annotations.NullMarked;
