/** Internal. The shared memory: handles, loads and stores, replicas, names, and references between nodes. */
@NullMarked
package dev.backchain.dsm;

import org.jspecify.annotations.NullMarked;
