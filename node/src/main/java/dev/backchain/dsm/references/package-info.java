/** Internal. How a home learns that other nodes refer to its objects: the reference protocols, pins and the exclusion barrier. */
@NullMarked
package dev.backchain.dsm.references;

import org.jspecify.annotations.NullMarked;
