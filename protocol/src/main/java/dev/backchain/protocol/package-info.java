/** Internal. Ids, records and frames, and how they travel over a connection. */
@NullMarked
package dev.backchain.protocol;

import org.jspecify.annotations.NullMarked;
