/** Internal. Results of runs and studies as text, CSV and JSON. */
@NullMarked
package dev.backchain.view.result;

import org.jspecify.annotations.NullMarked;
