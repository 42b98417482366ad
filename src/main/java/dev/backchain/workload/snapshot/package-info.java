/** Internal. V8 heap snapshots, as Node.js and Chrome write them. */
@NullMarked
package dev.backchain.workload.snapshot;

import org.jspecify.annotations.NullMarked;
