/** Each comparison with a peer, side by side in one run. Every contender gets a fresh JVM. */
@NullMarked
package dev.backchain.bench.peers;

import org.jspecify.annotations.NullMarked;
