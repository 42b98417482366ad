/** Internal. JVM heap dumps (HPROF), read into a graph of primitive arrays. */
@NullMarked
package dev.backchain.workload.dump;

import org.jspecify.annotations.NullMarked;
