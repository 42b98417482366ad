package dev.backchain.runtime.socket;

import dev.backchain.net.Membership;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.wire.Query;
import dev.backchain.protocol.wire.Report;
import dev.backchain.protocol.wire.View;
import dev.backchain.protocol.wire.Vitals;
import dev.backchain.runtime.host.JavaHeap;

/** The handling of queries that only sockets need: checking those of an unknown client, and describing the process. */
final class Queries {
    private static final int MAX_PORT = 65_535;

    private Queries() {}

    /** Throws {@link ProtocolException} for a number that is out of range. */
    static void check(Query query, int nodes) {
        if (query.getFault().getNodesList().stream().anyMatch(node -> node < 1 || node > nodes)) {
            throw new ProtocolException("a fault names a node that is not in this cluster of " + nodes);
        }
        if (query.getAddresses().getPortsList().stream().anyMatch(port -> port < 0 || port > MAX_PORT)) {
            throw new ProtocolException("a port is out of range");
        }
        if (query.getHeapFrom() < 0 || query.getHeapFromItem() < 0 || query.getSketch() < 0) {
            throw new ProtocolException("a page of the heap is out of range");
        }
    }

    static Report vitals(Query query, int clients) {
        return Report.newBuilder()
                .setTicket(query.getTicket())
                .setVitals(Vitals.newBuilder()
                        .setPid(ProcessHandle.current().pid())
                        .setJavaHeapBytes(query.getVitals() ? JavaHeap.retainedBytes() : 0)
                        .setClients(clients))
                .build();
    }

    static View view(Membership membership) {
        View.Builder view = View.newBuilder();
        for (int standing : membership.view()) {
            view.addStandings(standing);
        }
        return view.build();
    }
}
