/** Internal. The protocols whose home lists the holders of each object: listing and leases. */
@NullMarked
package dev.backchain.references.listing;

import org.jspecify.annotations.NullMarked;
