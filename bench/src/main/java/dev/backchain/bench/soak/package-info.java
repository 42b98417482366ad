/** Internal. A long run of four processes under load and faults, which ends by checking the promises. */
@NullMarked
package dev.backchain.bench.soak;

import org.jspecify.annotations.NullMarked;
