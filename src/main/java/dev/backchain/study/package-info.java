/** Internal. What the commands that study one algorithm without a cluster have in common. */
@NullMarked
package dev.backchain.study;

import org.jspecify.annotations.NullMarked;
