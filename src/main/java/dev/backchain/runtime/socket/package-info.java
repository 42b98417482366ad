/** Internal. Nodes on real sockets, in this JVM or in processes of their own. */
@NullMarked
package dev.backchain.runtime.socket;

import org.jspecify.annotations.NullMarked;
