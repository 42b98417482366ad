/** Internal. A node's clients: their handles, the queues of their operations, and how each operation is started. */
@NullMarked
package dev.backchain.dsm.session;

import org.jspecify.annotations.NullMarked;
