/** References as they leave and reach a node, and the exclusion barrier. Internal, but for ReferenceProtocol. */
@NullMarked
package dev.backchain.dsm.references;

import org.jspecify.annotations.NullMarked;
