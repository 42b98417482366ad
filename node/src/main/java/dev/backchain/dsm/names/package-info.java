/** Internal. The name service, by which any node finds an object. A bound name is a root. */
@NullMarked
package dev.backchain.dsm.names;

import org.jspecify.annotations.NullMarked;
