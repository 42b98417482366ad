/** Internal. The checker: a plain shadow of the heap, built from what the program did, that shares no code with a collector. */
@NullMarked
package dev.backchain.check;

import org.jspecify.annotations.NullMarked;
