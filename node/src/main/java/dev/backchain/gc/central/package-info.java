/** Liskov and Ladin's collector: nodes report their part of the reference graph to one of them. */
@NullMarked
package dev.backchain.gc.central;

import org.jspecify.annotations.NullMarked;
