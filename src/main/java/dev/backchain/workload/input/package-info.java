/** Internal. Tells what a file holds from its content. */
@NullMarked
package dev.backchain.workload.input;

import org.jspecify.annotations.NullMarked;
