/** Internal. What is played on a cluster. */
@NullMarked
package dev.backchain.workload;

import org.jspecify.annotations.NullMarked;
