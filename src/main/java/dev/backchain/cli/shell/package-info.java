/** Internal. Scenario statements typed at a cluster, on a terminal or from a pipe. */
@NullMarked
package dev.backchain.cli.shell;

import org.jspecify.annotations.NullMarked;
