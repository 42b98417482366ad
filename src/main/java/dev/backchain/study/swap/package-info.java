/** Internal. More programs than fit in memory, and the policies that choose whom to swap out. */
@NullMarked
package dev.backchain.study.swap;

import org.jspecify.annotations.NullMarked;
