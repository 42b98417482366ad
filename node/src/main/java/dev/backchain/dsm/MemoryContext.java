package dev.backchain.dsm;

import dev.backchain.heap.Heap;
import dev.backchain.heap.WeakTable;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.message.MessageDispatcher;
import java.util.Set;

/**
 * What every part of one node's shared memory works with.
 *
 * @param messages where each part enters the messages that it handles
 * @param without the names of the safeguards that are switched off
 */
public record MemoryContext(
        Heap heap,
        WeakTable weakTable,
        PeerLinks links,
        EventReporter events,
        MessageDispatcher messages,
        Set<String> without) {
    public boolean keeps(Safeguard safeguard) {
        return safeguard.isOn(without);
    }
}
