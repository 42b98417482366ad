/**
 * The interface that every collector implements, and the parts that collectors share. It is public API, but for the
 * types and methods whose comments start with "Internal".
 */
@NullMarked
package dev.backchain.gc;

import org.jspecify.annotations.NullMarked;
