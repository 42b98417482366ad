/** A user's {@code Program} as a workload: compiling and loading it, running it beside faults, and saying how it failed. */
@NullMarked
package dev.backchain.workload.program;

import org.jspecify.annotations.NullMarked;
