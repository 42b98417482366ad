/** Internal. Plays one workload under several algorithms, cluster sizes, latencies and seeds, and measures each run. */
@NullMarked
package dev.backchain.study.compare;

import org.jspecify.annotations.NullMarked;
