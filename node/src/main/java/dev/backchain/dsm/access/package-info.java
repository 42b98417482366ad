/** Internal. Loads and stores, at an object's home and from other nodes; replicas, and their invalidation. */
@NullMarked
package dev.backchain.dsm.access;

import org.jspecify.annotations.NullMarked;
