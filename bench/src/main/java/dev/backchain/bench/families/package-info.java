/** The families of algorithms side by side, as {@code compare} measures them in the simulator. */
@NullMarked
package dev.backchain.bench.families;

import org.jspecify.annotations.NullMarked;
