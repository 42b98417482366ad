/** Internal. Benchmarks: {@code java -jar bench/target/bench.jar NAME} runs one, and {@code -l} lists them. */
@NullMarked
package dev.backchain.bench;

import org.jspecify.annotations.NullMarked;
