package dev.backchain.dsm;

import it.unimi.dsi.fastutil.objects.Object2ObjectLinkedOpenHashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Predicate;

/** What one silent peer has not been told about names. It does not grow with names that come and go meanwhile. */
final class UnsentNameUpdates {
    /** {@code withdraws}: the peer believes in a binding of this node's that is gone. */
    private record Debt(NameVersion version, boolean withdraws) {}

    private final Object2ObjectLinkedOpenHashMap<String, Debt> recent = new Object2ObjectLinkedOpenHashMap<>();
    private final Map<String, Debt> older = new LinkedHashMap<>();
    private final Predicate<String> matters;

    /** {@code matters} says whether this node or the peer has a binding of a name. */
    UnsentNameUpdates(Predicate<String> matters) {
        this.matters = matters;
    }

    /** Of the names that do not matter, the latest {@code limit} are kept: the peer may have bound them unheard. */
    void add(String name, NameVersion version, boolean wasBoundHere, int limit) {
        Debt before = recent.containsKey(name) ? recent.remove(name) : older.remove(name);
        recent.put(
                name,
                before == null
                        ? new Debt(version, wasBoundHere)
                        : new Debt(version.max(before.version), before.withdraws));
        while (recent.size() > limit) {
            String eldest = recent.firstKey();
            Debt debt = recent.removeFirst();
            if (debt.withdraws || matters.test(eldest)) {
                older.put(eldest, debt);
            }
        }
    }

    void forEach(BiConsumer<String, NameVersion> action) {
        older.forEach((name, debt) -> action.accept(name, debt.version));
        recent.forEach((name, debt) -> action.accept(name, debt.version));
    }

    int size() {
        return recent.size() + older.size();
    }
}
