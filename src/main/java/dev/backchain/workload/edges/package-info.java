/** Internal. Edge lists, as SNAP, KONECT, Gephi and spreadsheets write them. */
@NullMarked
package dev.backchain.workload.edges;

import org.jspecify.annotations.NullMarked;
