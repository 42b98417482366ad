/** Internal. One node, as a single-threaded state machine, and the settings that make one. */
@NullMarked
package dev.backchain.node;

import org.jspecify.annotations.NullMarked;
