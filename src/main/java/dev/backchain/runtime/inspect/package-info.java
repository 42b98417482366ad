/** Internal. Looks at the nodes' real heaps, to show them and to say why an object is alive. */
@NullMarked
package dev.backchain.runtime.inspect;

import org.jspecify.annotations.NullMarked;
