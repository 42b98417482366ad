/** Internal. One allocator alone: malloc traces, playing them, and what was measured. */
@NullMarked
package dev.backchain.study.alloc;

import org.jspecify.annotations.NullMarked;
