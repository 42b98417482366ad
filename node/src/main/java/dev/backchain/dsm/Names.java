package dev.backchain.dsm;

import dev.backchain.heap.Heap;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Status;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * The name service. It has no directory to lose: a binding is a root at its object's home, and a name is found by asking
 * all members for its latest version. A write goes above that, and no lower than the client's stamp, which orders it
 * among those that could not be found. While all members answer, a name is a linearizable register.
 */
final class Names {
    /** With {@link Status#NO_SUCH_NAME}, from a home: the name has gone on to another. */
    private static final long MOVED = 1;

    private record Announced(String name, long time) {}

    /** Any binding at or above what its first survey found is a right answer. */
    private final class Lookup implements Caller {
        final Caller caller;
        final String name;
        final long deadlineNanos = surveys.nowNanos() + timeoutNanos;
        NameVersion least = NameVersion.NONE;
        boolean caughtOne;
        boolean over;

        Lookup(Caller caller, String name) {
            this.caller = caller;
            this.name = name;
        }

        void survey() {
            surveys.start(name, true, this, survey -> {
                if (over) {
                    return;
                }
                least = survey.latest;
                if (table.isBound(least)) {
                    chasing.computeIfAbsent(name, first -> new LinkedHashSet<>())
                            .add(this);
                    fetch(least, this::fetched);
                } else {
                    answer(Status.NO_SUCH_NAME);
                }
            });
        }

        /** This fetch cannot come too late: the home keeps the object until it has this node's answer, which follows. */
        void overhear(NameVersion version) {
            if (!caughtOne && version.isAbove(least)) {
                caughtOne = true;
                fetch(version, (status, value, ref) -> {
                    caughtOne = false;
                    if (status == Status.OK) {
                        answer(status, value, ref);
                    }
                });
            }
        }

        @Override
        public void answer(Status status, long value, int ref) {
            if (!over) {
                over = true;
                chasing.computeIfPresent(name, (same, lookups) -> {
                    lookups.remove(this);
                    return lookups.isEmpty() ? null : lookups;
                });
                caller.answer(status, value, ref);
            }
        }

        private void fetch(NameVersion version, Caller fetcher) {
            if (version.home() == links.self()) {
                fetchHere(fetcher, name, version.time());
            } else {
                requests.fetch(fetcher, version.home(), name, version.time());
            }
        }

        private void fetched(Status status, long value, int ref) {
            boolean moved = status == Status.LOST || (status == Status.NO_SUCH_NAME && value == MOVED && chases);
            if (!moved) {
                answer(status, status == Status.OK || status == Status.OUT_OF_MEMORY ? value : 0, ref);
            } else if (surveys.nowNanos() >= deadlineNanos) {
                answer(Status.UNREACHABLE);
            } else if (!over) {
                survey();
            }
        }
    }

    private final Heap heap;
    private final PeerLinks links;
    private final References references;
    private final RemoteAccess requests;
    private final NameTable table;
    private final NameQueries surveys;
    private final long timeoutNanos;
    private final boolean chases;
    private final Map<String, Set<Lookup>> chasing = new HashMap<>();

    /** The objects whose binds have not ended, even if they have been replaced. */
    private final Map<Announced, Integer> announcing = new HashMap<>();

    Names(
            Heap heap,
            PeerLinks links,
            References references,
            RemoteAccess requests,
            long timeoutNanos,
            Set<String> without) {
        this.heap = heap;
        this.links = links;
        this.references = references;
        this.requests = requests;
        this.timeoutNanos = timeoutNanos;
        this.chases = !without.contains(SharedMemory.CHASE);
        this.table = new NameTable(links, references, without);
        this.surveys = new NameQueries(links, table, timeoutNanos, !without.contains(SharedMemory.CATCH_UP));
    }

    NameTable table() {
        return table;
    }

    NameQueries surveys() {
        return surveys;
    }

    void bind(Caller caller, String name, int ref, long stamp) {
        references.hold(ref);
        Caller failure = (status, value, none) -> {
            caller.answer(status, value, 0);
            references.letGo(ref);
        };
        surveys.start(name, false, failure, survey -> {
            if (references.isLost(ref)) {
                caller.answer(Status.LOST);
            } else if (survey.shortage != 0) {
                caller.answer(Status.OUT_OF_MEMORY, survey.shortage, 0);
            } else if (heap.isProxy(ref)) {
                requests.bind(caller, ref, name, timeAfter(survey.latest, stamp));
            } else {
                writeHere(caller, name, ref, timeAfter(survey.latest, stamp));
            }
            references.letGo(ref);
        });
    }

    void unbind(Caller caller, String name, long stamp) {
        surveys.start(name, true, caller, survey -> {
            if (table.isBound(survey.latest)) {
                writeHere(caller, name, 0, timeAfter(survey.latest, stamp));
            } else {
                caller.answer(Status.NO_SUCH_NAME);
            }
        });
    }

    void lookup(Caller caller, String name) {
        new Lookup(caller, name).survey();
    }

    /** A client passes on a write that the nodes which knew of it could not. */
    void retire(String name, long time) {
        table.hear(0, name, new NameVersion(time - 1, 0));
    }

    /**
     * Binds an object of this node, or with 0 unbinds. If a silent node was left out, the answer's value is the write's
     * time, for the client to keep; negated if that node is known to have an older binding.
     */
    void writeHere(Caller caller, String name, int ref, long time) {
        // Many binds may have passed their surveys together, when there was still room for one.
        long shortage = ref == 0 ? 0 : table.shortage(name);
        if (shortage != 0) {
            caller.answer(Status.OUT_OF_MEMORY, shortage, 0);
            return;
        }
        NameVersion version = table.write(name, ref, time);
        Announced key = new Announced(name, version.time());
        int bound = table.ref(name);
        boolean holds = bound != 0 && announcing.putIfAbsent(key, bound) == null;
        if (holds) {
            references.hold(bound);
            overhear(name, version);
        }
        Caller end = (status, value, none) -> {
            if (holds) {
                announcing.remove(key);
                references.letGo(bound);
            }
            table.announced(name);
            caller.answer(status, value, 0);
        };
        surveys.start(name, false, end, survey -> {
            long untold = table.isContested(name) ? -version.time() : version.time();
            end.answer(Status.OK, survey.reachedAll() ? 0 : untold, 0);
        });
    }

    void fetchHere(Caller caller, String name, long time) {
        int ref = announcing.getOrDefault(new Announced(name, time), table.ref(name));
        if (ref != 0) {
            caller.answer(Status.OK, heap.id(ref), ref);
        } else {
            caller.answer(Status.NO_SUCH_NAME, table.isBound(table.latest(name)) ? MOVED : 0, 0);
        }
    }

    void onRetire(int from, String name, NameVersion version) {
        table.hear(from, name, version);
        if (version.home() == from) {
            overhear(name, version);
        }
    }

    void peersChanged() {
        table.peersChanged();
        surveys.peersChanged();
    }

    private void overhear(String name, NameVersion version) {
        if (chases) {
            List.copyOf(chasing.getOrDefault(name, Set.of())).forEach(lookup -> lookup.overhear(version));
        }
    }

    private static long timeAfter(NameVersion found, long stamp) {
        return Math.max(found.time() + 1, stamp);
    }
}
