/** Internal. Collects the vertices and edges that a reader finds in a graph file, within the limits. */
@NullMarked
package dev.backchain.workload.graph;

import org.jspecify.annotations.NullMarked;
