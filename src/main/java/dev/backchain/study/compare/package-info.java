/** Internal. Plays one workload under several collectors, allocators and trackings, and measures each. */
@NullMarked
package dev.backchain.study.compare;

import org.jspecify.annotations.NullMarked;
