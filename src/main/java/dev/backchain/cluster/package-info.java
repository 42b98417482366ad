/** The Java API: start a {@link dev.backchain.cluster.Cluster}, use its objects, break its network, and ask what was freed. */
@NullMarked
package dev.backchain.cluster;

import org.jspecify.annotations.NullMarked;
