package dev.backchain.dsm;

import static dev.backchain.protocol.wire.RecordKind.RETIRE_VALUE;
import static dev.backchain.protocol.wire.RecordKind.SURVEYED_VALUE;
import static dev.backchain.protocol.wire.RecordKind.SURVEY_VALUE;

import dev.backchain.heap.Heap;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Status;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;

/**
 * The name service. It has no directory to lose: a binding is a root at its object's home, and a name is found by
 * asking around. Of two bindings the higher version wins, and the other is retired. A version is above that of every
 * binding that could be found, and no lower than the client's stamp, which orders it among those that could not.
 */
final class Names {
    /** A name that keeps moving while it is looked for is given up after this many surveys. */
    private static final int MAX_SURVEYS = 8;

    /** Even a silent node is given a moment to answer, since the fault may just have ended. */
    private static final int GRACES_PER_TIMEOUT = 50;

    private record Binding(int ref, long version) {}

    /** One question to every member, and what their answers add up to. */
    private static final class Round {
        final IntSet awaited = new IntOpenHashSet(2);
        final Caller caller;
        final long startNanos;
        final Consumer<Round> then;

        /** Whether finding nothing counts only once the silent nodes have answered too. */
        final boolean needsBinding;

        long bestVersion;
        int bestLife;
        long changes;

        Round(Caller caller, long startNanos, boolean needsBinding, Consumer<Round> then) {
            this.caller = caller;
            this.startNanos = startNanos;
            this.needsBinding = needsBinding;
            this.then = then;
        }

        void add(int life, long version, long moreChanges) {
            if (version > bestVersion) {
                bestVersion = version;
                bestLife = life;
            }
            changes += moreChanges;
        }
    }

    private final Heap heap;
    private final PeerLinks links;
    private final References references;
    private final Requests requests;
    private final Map<String, Binding> bindings = new LinkedHashMap<>();
    private final Long2ObjectLinkedOpenHashMap<Round> rounds = new Long2ObjectLinkedOpenHashMap<>(0);
    private final long timeoutNanos;
    private final long graceNanos;

    /** By life and name: the latest retirement that a peer was too far behind to be sent. */
    private final Int2ObjectMap<Map<String, Long>> owed = new Int2ObjectLinkedOpenHashMap<>(0);

    private long lastRound;

    private long changes;
    private long nowNanos;
    private long wakeAtNanos = Long.MAX_VALUE;

    Names(Heap heap, PeerLinks links, References references, Requests requests, long timeoutNanos) {
        this.timeoutNanos = timeoutNanos;
        this.graceNanos = timeoutNanos / GRACES_PER_TIMEOUT;
        this.heap = heap;
        this.links = links;
        this.references = references;
        this.requests = requests;
    }

    void bind(Caller caller, String name, int ref, long stamp) {
        references.hold(ref);
        survey(caller, name, false, round -> {
            if (references.isLost(ref)) {
                caller.answer(Status.LOST);
            } else if (heap.isProxy(ref)) {
                requests.bind(caller, ref, name, versionAfter(round, stamp));
            } else {
                bindHere(caller, name, ref, versionAfter(round, stamp));
            }
            references.letGo(ref);
        });
    }

    void unbind(Caller caller, String name, long stamp) {
        find(caller, name, MAX_SURVEYS, -1, round -> retireEverywhere(caller, name, versionAfter(round, stamp)));
    }

    void lookup(Caller caller, String name) {
        lookup(caller, name, MAX_SURVEYS);
    }

    void bindHere(Caller caller, String name, int ref, long version) {
        retire(name, version);
        if (!bindings.containsKey(name)) {
            bindings.put(name, new Binding(ref, version));
            references.hold(ref);
        }
        retireEverywhere(caller, name, version);
    }

    void fetchHere(Caller caller, String name) {
        Binding binding = bindings.get(name);
        if (binding == null) {
            caller.answer(Status.NO_SUCH_NAME);
        } else {
            caller.answer(Status.OK, heap.id(binding.ref), binding.ref);
        }
    }

    void onSurvey(int from, long round, String name) {
        links.send(from, SURVEYED_VALUE, 3).put(round).put(versionHere(name)).put(changes);
    }

    void onRetire(int from, long round, String name, long version) {
        retire(name, version);
        if (versionHere(name) > version) {
            // Two binds crossed, and the sender's lost.
            sendRetire(from, 0, name, versionHere(name));
        }
        if (round != 0) {
            onSurvey(from, round, name);
        }
    }

    void onSurveyed(int from, long number, long version, long theirChanges) {
        Round round = rounds.get(number);
        if (round != null && round.awaited.remove(from)) {
            round.add(from, version, theirChanges);
            finishIfAnswered(number, round);
        }
    }

    void peersChanged() {
        for (int life : owed.keySet().toIntArray()) {
            if (!links.isSilent(life)) {
                owed.remove(life).forEach((name, version) -> sendRetire(life, 0, name, version));
            }
        }
        rounds.values().forEach(round -> round.awaited.removeIf(links.membership()::isExcluded));
        reviewRounds();
    }

    void startTurn(long nowNanos) {
        this.nowNanos = nowNanos;
        if (nowNanos >= wakeAtNanos) {
            reviewRounds();
        }
    }

    long wakeAtNanos() {
        return rounds.isEmpty() ? Long.MAX_VALUE : wakeAtNanos;
    }

    int openRounds() {
        return rounds.size();
    }

    void forEachBinding(ObjIntConsumer<String> action) {
        bindings.forEach((name, binding) -> action.accept(name, binding.ref));
    }

    private void lookup(Caller caller, String name, int triesLeft) {
        Caller retrying = (status, value, ref) -> {
            if ((status == Status.NO_SUCH_NAME || status == Status.LOST) && triesLeft > 0) {
                lookup(caller, name, triesLeft - 1);
            } else {
                caller.answer(status, value, ref);
            }
        };
        find(caller, name, MAX_SURVEYS, -1, round -> {
            if (round.bestLife == links.self()) {
                fetchHere(retrying, name);
            } else if (links.membership().isExcluded(round.bestLife)) {
                retrying.answer(Status.LOST);
            } else {
                requests.fetch(retrying, round.bestLife, name);
            }
        });
    }

    /** A name may move between two nodes' answers, so it is missing only if two surveys show no change between. */
    private void find(Caller caller, String name, int triesLeft, long changesBefore, Consumer<Round> found) {
        survey(caller, name, true, round -> {
            if (round.bestVersion != 0) {
                found.accept(round);
            } else if (round.changes == changesBefore || triesLeft == 0) {
                caller.answer(Status.NO_SUCH_NAME);
            } else {
                find(caller, name, triesLeft - 1, round.changes, found);
            }
        });
    }

    private void survey(Caller caller, String name, boolean needsBinding, Consumer<Round> then) {
        Round round = new Round(caller, nowNanos, needsBinding, then);
        long number = open(round);
        round.add(links.self(), versionHere(name), changes);
        for (int life : links.membership().others(links.self()).toIntArray()) {
            if (!isFarBehind(life)) {
                links.send(life, SURVEY_VALUE, 2).put(number).put(name);
            }
        }
        finishIfAnswered(number, round);
    }

    private void retireEverywhere(Caller caller, String name, long version) {
        retire(name, version);
        Round round = new Round(caller, nowNanos, false, done -> caller.answer(Status.OK));
        long number = open(round);
        for (int life : links.membership().others(links.self()).toIntArray()) {
            if (isFarBehind(life)) {
                owed.computeIfAbsent(life, first -> new LinkedHashMap<>()).merge(name, version, Math::max);
            } else {
                sendRetire(life, number, name, version);
            }
        }
        finishIfAnswered(number, round);
    }

    private void sendRetire(int life, long round, String name, long version) {
        links.send(life, RETIRE_VALUE, 3).put(round).put(name).put(version);
    }

    private boolean isFarBehind(int life) {
        return links.isSilent(life) && links.backlogFrames(life) > 0;
    }

    private long open(Round round) {
        round.awaited.addAll(links.membership().others(links.self()));
        rounds.put(++lastRound, round);
        return lastRound;
    }

    private void reviewRounds() {
        wakeAtNanos = Long.MAX_VALUE;
        for (long number : rounds.keySet().toLongArray()) {
            finishIfAnswered(number, rounds.get(number));
        }
    }

    private void finishIfAnswered(long number, Round round) {
        boolean mayLeaveOutSilent = !round.needsBinding || round.bestVersion != 0;
        long dueNanos = round.startNanos + (mayLeaveOutSilent ? graceNanos : timeoutNanos);
        if (round.awaited.isEmpty()
                || (nowNanos >= dueNanos
                        && mayLeaveOutSilent
                        && round.awaited.intStream().allMatch(links::isSilent))) {
            rounds.remove(number);
            round.then.accept(round);
        } else if (nowNanos < dueNanos) {
            wakeAtNanos = Math.min(wakeAtNanos, dueNanos);
        } else if (!mayLeaveOutSilent) {
            rounds.remove(number);
            round.caller.answer(Status.UNREACHABLE);
        }
    }

    private void retire(String name, long belowVersion) {
        changes++;
        Binding binding = bindings.get(name);
        if (binding != null && binding.version < belowVersion) {
            bindings.remove(name);
            references.letGo(binding.ref);
        }
    }

    private long versionHere(String name) {
        Binding binding = bindings.get(name);
        return binding == null ? 0 : binding.version;
    }

    /** The life in the low bits breaks ties. */
    private long versionAfter(Round round, long stamp) {
        return Math.max((round.bestVersion >>> Ids.LIFE_BITS) + 1, stamp) << Ids.LIFE_BITS | links.self();
    }
}
