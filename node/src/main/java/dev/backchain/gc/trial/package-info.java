/** Trial deletion across nodes: a search forward from suspects, after Lins and Jones, and Rodrigues and Jones. */
@NullMarked
package dev.backchain.gc.trial;

import org.jspecify.annotations.NullMarked;
