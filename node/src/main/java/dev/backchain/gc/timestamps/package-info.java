/** Hughes's collector: local collections pass timestamps along remote references. */
@NullMarked
package dev.backchain.gc.timestamps;

import org.jspecify.annotations.NullMarked;
