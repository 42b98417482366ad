/** Internal. Gives objects another home, and drains a node of all its objects. docs/moving.md has the protocol. */
@NullMarked
package dev.backchain.dsm.moves;

import org.jspecify.annotations.NullMarked;
