/**
 * Internal. Benchmarks: {@code java -jar bench/target/bench.jar NAME} runs one of JMH's, and {@code -l} lists them. {@code
 * GraphPrograms} counts visits, and has a main method.
 */
@NullMarked
package dev.backchain.bench;

import org.jspecify.annotations.NullMarked;
