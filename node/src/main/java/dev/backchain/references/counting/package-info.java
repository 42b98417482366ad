/** Internal. The protocols whose home keeps only a number for each object: counting and weighted. */
@NullMarked
package dev.backchain.references.counting;

import org.jspecify.annotations.NullMarked;
