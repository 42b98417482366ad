/** The interface that every collector implements, and the parts that collectors share. */
@NullMarked
package dev.backchain.gc;

import org.jspecify.annotations.NullMarked;
