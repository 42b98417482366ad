/** Internal. A program too large for memory, cut into segments that take turns. */
@NullMarked
package dev.backchain.study.overlays;

import org.jspecify.annotations.NullMarked;
