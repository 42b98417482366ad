/** Internal. The command line: one class for each command. */
@NullMarked
package dev.backchain.cli;

import org.jspecify.annotations.NullMarked;
