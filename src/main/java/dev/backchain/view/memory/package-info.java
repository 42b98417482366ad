/** Internal. The results of the studies of one memory, without a cluster, as text, tables and JSON. */
@NullMarked
package dev.backchain.view.memory;

import org.jspecify.annotations.NullMarked;
