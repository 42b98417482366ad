package dev.backchain.dsm.names;

import it.unimi.dsi.fastutil.objects.Object2ObjectLinkedOpenHashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Predicate;

/** What one silent peer has not been told about names. It does not grow with names that come and go meanwhile. */
final class UnsentNameUpdates {
    /** {@code withdraws}: the peer believes in a binding of this node's that is gone. */
    private record Unsent(NameVersion version, boolean withdraws) {}

    private final Object2ObjectLinkedOpenHashMap<String, Unsent> recent = new Object2ObjectLinkedOpenHashMap<>();
    private final Map<String, Unsent> older = new LinkedHashMap<>();
    private final Predicate<String> isBoundAtEitherEnd;

    /** The predicate says whether this node or the peer has a binding of a name. */
    UnsentNameUpdates(Predicate<String> isBoundAtEitherEnd) {
        this.isBoundAtEitherEnd = isBoundAtEitherEnd;
    }

    /** Of the names that neither end is known to have bound, only the latest {@code limit} are kept. The peer may have bound them since it fell silent. */
    void add(String name, NameVersion version, boolean wasBoundHere, int limit) {
        Unsent before = recent.containsKey(name) ? recent.remove(name) : older.remove(name);
        recent.put(
                name,
                before == null
                        ? new Unsent(version, wasBoundHere)
                        : new Unsent(version.max(before.version), before.withdraws));
        while (recent.size() > limit) {
            String eldest = recent.firstKey();
            Unsent unsent = recent.removeFirst();
            if (unsent.withdraws || isBoundAtEitherEnd.test(eldest)) {
                older.put(eldest, unsent);
            }
        }
    }

    void forEach(BiConsumer<String, NameVersion> action) {
        older.forEach((name, unsent) -> action.accept(name, unsent.version));
        recent.forEach((name, unsent) -> action.accept(name, unsent.version));
    }

    int size() {
        return recent.size() + older.size();
    }
}
