/** Internal. Looks at the nodes' real heaps, to show them and to say why an object is alive. */
@NullMarked
package dev.backchain.inspect;

import org.jspecify.annotations.NullMarked;
