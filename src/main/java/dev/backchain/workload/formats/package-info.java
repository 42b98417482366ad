/** Internal. The formats of graph files, and the readers of those that have a grammar. */
@NullMarked
package dev.backchain.workload.formats;

import org.jspecify.annotations.NullMarked;
