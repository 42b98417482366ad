/** Internal. Graphs that are written as rows and columns: edge lists, adjacency lists, SIF and matrices. */
@NullMarked
package dev.backchain.workload.edges;

import org.jspecify.annotations.NullMarked;
