/** Internal. Reading text as people save it, and saying where it is wrong. */
@NullMarked
package dev.backchain.text;

import org.jspecify.annotations.NullMarked;
