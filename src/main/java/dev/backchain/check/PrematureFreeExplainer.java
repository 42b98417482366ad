package dev.backchain.check;

import dev.backchain.dsm.Observer.Event;
import dev.backchain.protocol.Ids;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.List;

/** Tells what led an unsafe reference protocol to a premature free. It has no say in whether there was one. */
final class PrematureFreeExplainer {
    /** An explanation is kept after its object is freed, since the object may be missed only later. */
    private static final int MOST_KEPT = 1 << 16;

    private record Increment(int sender, int receiver) {}

    private final Long2ObjectOpenHashMap<List<Increment>> underWay = new Long2ObjectOpenHashMap<>(0);
    private final Long2ObjectLinkedOpenHashMap<String> templates = new Long2ObjectLinkedOpenHashMap<>(0);

    /** Returns whether the event serves only for explanations. */
    boolean observe(int life, Event event, long id, int other) {
        switch (event) {
            case INCREMENT_SENT ->
                underWay.computeIfAbsent(id, first -> new ArrayList<>(1)).add(new Increment(life, other));
            case INCREMENT_READ -> read(id, other);
            case COUNTED_OUT -> countedOut(id, other);
            case LAPSED ->
                keep(
                        id,
                        node(life) + " had let go of %s for " + node(other) + ", because the end of the lease overtook "
                                + node(other) + "'s renewal");
            default -> {
                return false;
            }
        }
        return true;
    }

    /** Adds the explanation for the first of its objects that has one. */
    Finding explain(Finding finding) {
        for (long id : finding.ids()) {
            if (templates.containsKey(id)) {
                List<Long> ids = new ArrayList<>(finding.ids());
                ids.add(id);
                return new Finding(finding.kind(), finding.template() + ": " + templates.get(id), ids);
            }
        }
        return finding;
    }

    private void read(long id, int sender) {
        List<Increment> increments = underWay.getOrDefault(id, List.of());
        for (int i = 0; i < increments.size(); i++) {
            if (increments.get(i).sender == sender) {
                increments.remove(i);
                break;
            }
        }
        if (increments.isEmpty()) {
            underWay.remove(id);
        }
    }

    private void countedOut(long id, int by) {
        if (underWay.containsKey(id)) {
            Increment late = underWay.get(id).get(0);
            keep(
                    id,
                    node(by) + "'s decrement overtook the increment that " + node(late.sender) + " sent when it gave "
                            + node(late.receiver) + " a copy, so the count of %s fell to 0");
        }
    }

    private void keep(long id, String template) {
        templates.putAndMoveToLast(id, template);
        if (templates.size() > MOST_KEPT) {
            templates.removeFirst();
        }
    }

    private static String node(int life) {
        return "node " + Ids.node(life);
    }
}
