package dev.backchain.dsm.names;

import dev.backchain.dsm.MemoryContext;
import dev.backchain.dsm.Safeguard;
import dev.backchain.dsm.access.Caller;
import dev.backchain.dsm.access.ObjectAccess;
import dev.backchain.dsm.access.RemoteAccess;
import dev.backchain.dsm.access.RemoteCaller;
import dev.backchain.dsm.references.References;
import dev.backchain.heap.Heap;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.message.NameMessage.Bind;
import dev.backchain.protocol.message.NameMessage.Fetch;
import dev.backchain.protocol.message.NameMessage.Retire;
import dev.backchain.protocol.operation.NameOperation;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.ObjIntConsumer;
import java.util.function.ObjLongConsumer;

/**
 * Binds, unbinds and looks up names. There is no directory that could be lost: a binding is a root at its object's home, and
 * a name is found by asking all members for its latest version.
 *
 * <p>A write gets a later time than that version, and at least the client's stamp. The stamp orders it after writes that only
 * silent nodes know of. While all members answer, a name is a linearizable register.
 */
public final class Names {
    /** Writes of a name are at least so far apart in time. Each move of its object adds 1, and so overtakes no write. */
    public static final int TIME_STEP = 64;

    private static final int GRACES_PER_TIMEOUT = 50;
    private static final int GRACES_PER_SILENCE = 10;
    private static final long TIME_TO_RECONNECT_NANOS = 100_000_000;

    /** With {@link Status#NO_SUCH_NAME}, from a home: the name has gone on to another. */
    private static final long MOVED = 1;

    private record Announced(String name, long time) {}

    /**
     * One lookup. The name may be bound anew meanwhile, and any binding from the one that its survey found onwards is a right
     * answer.
     */
    private final class Lookup implements Caller {
        final Caller caller;
        final String name;
        final long deadlineNanos = surveys.nowNanos() + timeoutNanos;
        NameVersion oldestAcceptable = NameVersion.NONE;
        boolean isFetchingNewer;
        boolean isOver;

        Lookup(Caller caller, String name) {
            this.caller = caller;
            this.name = name;
        }

        void survey() {
            surveys.start(name, true, this, survey -> {
                if (isOver) {
                    return;
                }
                oldestAcceptable = survey.latest;
                if (table.isBound(oldestAcceptable)) {
                    lookupsByName
                            .computeIfAbsent(name, first -> new LinkedHashSet<>())
                            .add(this);
                    fetch(oldestAcceptable, this::fetched);
                } else {
                    answer(Status.NO_SUCH_NAME);
                }
            });
        }

        /**
         * Fetches a newer binding as soon as its home announces it. That cannot come too late: the home keeps the object
         * until this node has answered its survey, and that answer follows the fetch.
         */
        void newBindingHeard(NameVersion version) {
            if (!isFetchingNewer && version.isAbove(oldestAcceptable)) {
                isFetchingNewer = true;
                fetch(version, (status, value, ref) -> {
                    isFetchingNewer = false;
                    if (status == Status.OK) {
                        answer(status, value, ref);
                    }
                });
            }
        }

        @Override
        public void answer(Status status, long value, int ref) {
            if (!isOver) {
                isOver = true;
                lookupsByName.computeIfPresent(name, (same, lookups) -> {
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
                remote.ask(
                        fetcher,
                        version.home(),
                        NodeLimits.weight(name.length()),
                        request -> new Fetch(request, name, version.time()));
            }
        }

        private void fetched(Status status, long value, int ref) {
            boolean moved = status == Status.LOST || (status == Status.NO_SUCH_NAME && value == MOVED && chases);
            if (!moved) {
                answer(status, status == Status.OK || status == Status.OUT_OF_MEMORY ? value : 0, ref);
            } else if (surveys.nowNanos() >= deadlineNanos) {
                answer(Status.UNREACHABLE);
            } else if (!isOver) {
                survey();
            }
        }
    }

    private final Heap heap;
    private final PeerLinks links;
    private final References references;
    private final RemoteAccess remote;
    private final ObjectAccess access;
    private final NameTable table;
    private final NameSurveys surveys;
    private final long timeoutNanos;
    private final boolean chases;
    private final Map<String, Set<Lookup>> lookupsByName = new HashMap<>();

    /** The objects whose binds have not ended, even if they have been replaced. */
    private final Map<Announced, Integer> announcing = new HashMap<>();

    /** By ref: how many binds of that object this node has yet to answer. */
    private final Int2IntOpenHashMap openBinds = new Int2IntOpenHashMap(0);

    public Names(MemoryContext context, ObjectAccess access, long timeoutNanos) {
        this.heap = context.heap();
        this.links = context.links();
        this.access = access;
        this.references = access.references();
        this.remote = access.remote();
        this.timeoutNanos = timeoutNanos;
        this.chases = context.keeps(Safeguard.CHASE);
        this.table = new NameTable(context, references);
        this.surveys = new NameSurveys(context, table, timeoutNanos);
        context.messages().on(Bind.TYPE, this::onBind);
        context.messages().on(Fetch.TYPE, this::onFetch);
        context.messages().on(Retire.TYPE, this::onRetire);
    }

    /**
     * How long an operation on a name waits even for a silent node, whose fault may just have ended. A long timeout does
     * not make it longer, or every bind beside a crashed node would be slow.
     */
    public static long graceNanos(long timeoutNanos, long silenceNanos) {
        return Math.min(
                timeoutNanos / GRACES_PER_TIMEOUT,
                Math.max(TIME_TO_RECONNECT_NANOS, silenceNanos / GRACES_PER_SILENCE));
    }

    public void bind(Caller caller, String name, int ref, long stamp) {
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
            } else {
                bindAtHome(caller, name, ref, timeAfter(survey.latest, stamp));
            }
            references.letGo(ref);
        });
    }

    private void bindAtHome(Caller caller, String name, int ref, long time) {
        if (!access.mayStart(caller, ref, 0, () -> bindAtHome(caller, name, ref, time))) {
            return;
        }
        if (heap.isProxy(ref)) {
            remote.askHome(
                    caller,
                    ref,
                    NodeLimits.weight(name.length()),
                    request -> new Bind(request, heap.id(ref), name, time));
        } else {
            writeHere(caller, name, ref, time);
        }
    }

    /** Visits each name of an object here, with the time of its binding. */
    public void forEachNameOf(int ref, ObjLongConsumer<String> action) {
        table.namesOf(ref)
                .forEach(name -> action.accept(name, table.latest(name).time()));
    }

    public boolean hasOpenBind(int ref) {
        return openBinds.containsKey(ref);
    }

    public boolean isNamed(int ref) {
        return !table.namesOf(ref).isEmpty();
    }

    /** An object has moved here with a name that was bound at this time. The old home lets go when it hears of that. */
    public void adopt(String name, int ref, long time) {
        table.adopt(name, ref, time);
        if (table.ref(name) == ref) {
            newBindingHeard(name, table.latest(name));
        }
    }

    public void unbind(Caller caller, String name, long stamp) {
        surveys.start(name, true, caller, survey -> {
            if (table.isBound(survey.latest)) {
                writeHere(caller, name, 0, timeAfter(survey.latest, stamp));
            } else {
                caller.answer(Status.NO_SUCH_NAME);
            }
        });
    }

    public void lookup(Caller caller, String name) {
        new Lookup(caller, name).survey();
    }

    /** A home announces each binding to all. So once a member has answered any survey, its bindings are known here. */
    public void list(Caller caller) {
        surveys.start("", false, caller, survey -> caller.answer(NameOperation.ListNames.encode(table.boundNames())));
    }

    /** A client passes on a write, because the nodes that knew of it have been excluded. */
    public void retire(String name, long time) {
        table.hear(0, name, new NameVersion(time - 1, 0));
    }

    /** Lets the operations fail or go on whose time has come. */
    public void startTurn(long nowNanos) {
        surveys.startTurn(nowNanos);
    }

    public long wakeAtNanos() {
        return surveys.wakeAtNanos();
    }

    public void viewChanged() {
        table.viewChanged();
    }

    public void peersChanged() {
        table.peersChanged();
        surveys.peersChanged();
    }

    /** The weight of the operations under way that will end without an answer from any silent node. */
    public int unblockedWeight() {
        return surveys.unblockedWeight();
    }

    /** How many operations and entries are kept only until some other node has heard or answered. */
    public long waits() {
        return surveys.size() + table.waits();
    }

    public void forEachBinding(ObjIntConsumer<String> action) {
        table.forEachBinding(action);
    }

    /**
     * Binds an object of this node, or with 0 unbinds. If a silent node has missed the write, the answer's value is its time,
     * so that the client can pass it on. The time is negated if that node is known to have an older binding.
     */
    private void writeHere(Caller caller, String name, int ref, long time) {
        // Many binds may have passed their surveys together, when there was still room for one.
        long shortage = ref == 0 ? 0 : table.shortage(name);
        if (shortage != 0) {
            caller.answer(Status.OUT_OF_MEMORY, shortage, 0);
            return;
        }
        openBinds.addTo(ref, 1);
        NameVersion version = table.write(name, ref, time);
        Announced key = new Announced(name, version.time());
        int bound = table.ref(name);
        boolean holds = bound != 0 && announcing.putIfAbsent(key, bound) == null;
        if (holds) {
            references.hold(bound);
            newBindingHeard(name, version);
        }
        Caller end = (status, value, none) -> {
            if (holds) {
                announcing.remove(key);
                references.letGo(bound);
            }
            table.announced(name);
            if (openBinds.addTo(ref, -1) == 1) {
                openBinds.remove(ref);
            }
            caller.answer(status, value, 0);
        };
        surveys.start(name, false, end, survey -> {
            long missedTime = table.isContested(name) ? -version.time() : version.time();
            end.answer(Status.OK, survey.reachedAll() ? 0 : missedTime, 0);
        });
    }

    private void fetchHere(Caller caller, String name, long time) {
        int ref = announcing.getOrDefault(new Announced(name, time), table.ref(name));
        if (ref != 0) {
            caller.answer(Status.OK, heap.id(ref), ref);
        } else {
            caller.answer(Status.NO_SUCH_NAME, table.isBound(table.latest(name)) ? MOVED : 0, 0);
        }
    }

    private void onBind(int from, Bind bind) {
        Caller caller = new RemoteCaller(links, references, from, bind.request());
        int ref = references.require(bind.id());
        if (ref == References.FREED) {
            caller.answer(Status.FREED);
        } else {
            writeHere(caller, bind.name(), ref, bind.time());
        }
    }

    private void onFetch(int from, Fetch fetch) {
        fetchHere(new RemoteCaller(links, references, from, fetch.request()), fetch.name(), fetch.time());
    }

    private void onRetire(int from, Retire retire) {
        NameVersion version = NameVersion.heard(retire.time(), retire.home(), links.membership());
        table.hear(from, retire.name(), version);
        if (version.home() == from) {
            newBindingHeard(retire.name(), version);
        }
    }

    private void newBindingHeard(String name, NameVersion version) {
        if (chases) {
            List.copyOf(lookupsByName.getOrDefault(name, Set.of())).forEach(lookup -> lookup.newBindingHeard(version));
        }
    }

    private static long timeAfter(NameVersion found, long stamp) {
        return Math.max(found.time() + TIME_STEP, stamp);
    }
}
