/**
 * Internal. What nodes say to each other. Each message is a record that reads and writes its own fields, and whose {@link
 * dev.backchain.protocol.message.MessageType} says how it is counted and shown. docs/protocol.md gives the reasons.
 */
@NullMarked
package dev.backchain.protocol.message;

import org.jspecify.annotations.NullMarked;
