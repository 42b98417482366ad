/** Internal. What every transport needs in order to drive nodes, and what it offers a client. */
@NullMarked
package dev.backchain.runtime.host;

import org.jspecify.annotations.NullMarked;
