/** Internal. Puts a client and a transport together. */
@NullMarked
package dev.backchain.runtime.launch;

import org.jspecify.annotations.NullMarked;
