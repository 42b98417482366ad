/** Lang, Queinnec and Piquer's collector, which traces within groups of nodes. */
@NullMarked
package dev.backchain.gc.groups;

import org.jspecify.annotations.NullMarked;
