/** Internal. What drives nodes. */
@NullMarked
package dev.backchain.runtime;

import org.jspecify.annotations.NullMarked;
