package dev.backchain.bench.families;

import java.util.List;
import java.util.stream.Stream;

/** A collector across nodes over reference listing, or a reference protocol under local counts alone. */
record Family(String name, boolean findsCycles) {
    static final List<Family> COLLECTORS =
            all(true, "backlink", "trial-deletion", "timestamps", "central", "mark-sweep", "swpr", "groups");
    static final List<Family> PROTOCOLS = all(false, "listing", "counting", "weighted", "indirect", "leases");

    private static List<Family> all(boolean findsCycles, String... names) {
        return Stream.of(names).map(name -> new Family(name, findsCycles)).toList();
    }

    String flags() {
        return findsCycles ? "--collector " + name : "--collector refcount --references " + name;
    }
}
