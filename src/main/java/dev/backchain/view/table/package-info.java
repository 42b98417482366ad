/** Internal. Results laid out for a terminal or a spreadsheet. */
@NullMarked
package dev.backchain.view.table;

import org.jspecify.annotations.NullMarked;
