/** Internal. The program's side of a cluster: batches of operations, faults, settling and counters. */
@NullMarked
package dev.backchain.runtime.client;

import org.jspecify.annotations.NullMarked;
