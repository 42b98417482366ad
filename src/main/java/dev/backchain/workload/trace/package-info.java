/** Internal. GarCoSim traces: reading them and playing them. */
@NullMarked
package dev.backchain.workload.trace;

import org.jspecify.annotations.NullMarked;
