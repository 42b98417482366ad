/** Internal. Results laid out for a terminal or a spreadsheet. */
@NullMarked
package dev.backchain.output;

import org.jspecify.annotations.NullMarked;
