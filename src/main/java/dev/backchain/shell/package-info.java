/** Internal. Scenario statements typed at a cluster, on a terminal or from a pipe. */
@NullMarked
package dev.backchain.shell;

import org.jspecify.annotations.NullMarked;
