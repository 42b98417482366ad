/**
 * Internal. What a client asks of a node, and what it gets back. Each operation is a record that reads, writes and
 * describes itself. The client, the checker and the node all use that one type.
 */
@NullMarked
package dev.backchain.protocol.operation;

import org.jspecify.annotations.NullMarked;
