/** Internal. GarCoSim traces: reading them and playing them. */
@NullMarked
package dev.backchain.trace;

import org.jspecify.annotations.NullMarked;
