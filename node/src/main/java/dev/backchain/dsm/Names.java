package dev.backchain.dsm;

import static dev.backchain.protocol.wire.RecordKind.RETIRE_VALUE;
import static dev.backchain.protocol.wire.RecordKind.SURVEYED_VALUE;
import static dev.backchain.protocol.wire.RecordKind.SURVEY_VALUE;

import dev.backchain.heap.Heap;
import dev.backchain.net.Links;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Status;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;

/**
 * The name service. It has no directory to lose: a binding is a root at its object's home, and a name is found by
 * asking around. Of two bindings the higher version wins, and the other is retired.
 */
final class Names {
    /** A name that keeps moving while it is looked for is given up after this many surveys. */
    private static final int MAX_SURVEYS = 8;

    private record Binding(int ref, long version) {}

    /** One question to every member, and what their answers add up to. */
    private static final class Round {
        final IntSet awaited = new IntOpenHashSet(2);
        final Consumer<Round> then;

        /** Whether finding nothing counts only once the silent nodes have answered too. */
        final boolean needsBinding;

        long bestVersion;
        int bestLife;
        long latestClock;
        long clockSum;

        Round(boolean needsBinding, Consumer<Round> then) {
            this.needsBinding = needsBinding;
            this.then = then;
        }

        void add(int life, long version, long clock) {
            if (version > bestVersion) {
                bestVersion = version;
                bestLife = life;
            }
            latestClock = Math.max(latestClock, clock);
            clockSum += clock;
        }
    }

    private final Heap heap;
    private final Links links;
    private final References references;
    private final Requests requests;
    private final Map<String, Binding> bindings = new LinkedHashMap<>();
    private final Long2ObjectLinkedOpenHashMap<Round> rounds = new Long2ObjectLinkedOpenHashMap<>(0);
    private long lastRound;

    /** Rises with each change here, and is never behind a version that this node has seen. */
    private long clock;

    Names(Heap heap, Links links, References references, Requests requests) {
        this.heap = heap;
        this.links = links;
        this.references = references;
        this.requests = requests;
    }

    void bind(Caller caller, String name, int ref) {
        references.hold(ref);
        survey(name, false, round -> {
            if (references.isLost(ref)) {
                caller.answer(Status.LOST);
            } else if (heap.isProxy(ref)) {
                requests.bind(caller, ref, name, versionAfter(round));
            } else {
                bindHere(caller, name, ref, versionAfter(round));
            }
            references.letGo(ref);
        });
    }

    void unbind(Caller caller, String name) {
        find(caller, name, MAX_SURVEYS, -1, round -> retireEverywhere(caller, name, versionAfter(round)));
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
        links.send(from, SURVEYED_VALUE, 3).put(round).put(versionHere(name)).put(clock);
    }

    void onRetire(int from, long round, String name, long version) {
        retire(name, version);
        if (versionHere(name) > version) {
            // Two binds crossed, and the sender's lost.
            links.send(from, RETIRE_VALUE, 3).put(0).put(name).put(versionHere(name));
        }
        if (round != 0) {
            onSurvey(from, round, name);
        }
    }

    void onSurveyed(int from, long number, long version, long theirClock) {
        Round round = rounds.get(number);
        if (round != null && round.awaited.remove(from)) {
            round.add(from, version, theirClock);
            finishIfAnswered(number, round);
        }
    }

    void peersChanged() {
        for (long number : rounds.keySet().toLongArray()) {
            Round round = rounds.get(number);
            round.awaited.removeIf(links.membership()::isExcluded);
            finishIfAnswered(number, round);
        }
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

    /** A name may move between two nodes' answers, so it is missing only if two surveys show the same clocks. */
    private void find(Caller caller, String name, int triesLeft, long clockSum, Consumer<Round> found) {
        survey(name, true, round -> {
            if (round.bestVersion != 0) {
                found.accept(round);
            } else if (round.clockSum == clockSum || triesLeft == 0) {
                caller.answer(Status.NO_SUCH_NAME);
            } else {
                find(caller, name, triesLeft - 1, round.clockSum, found);
            }
        });
    }

    private void survey(String name, boolean needsBinding, Consumer<Round> then) {
        Round round = new Round(needsBinding, then);
        long number = open(round);
        round.add(links.self(), versionHere(name), clock);
        links.membership()
                .others(links.self())
                .forEach(life -> links.send(life, SURVEY_VALUE, 2).put(number).put(name));
        finishIfAnswered(number, round);
    }

    private void retireEverywhere(Caller caller, String name, long version) {
        retire(name, version);
        Round round = new Round(false, done -> caller.answer(Status.OK));
        long number = open(round);
        links.membership()
                .others(links.self())
                .forEach(life ->
                        links.send(life, RETIRE_VALUE, 3).put(number).put(name).put(version));
        finishIfAnswered(number, round);
    }

    private long open(Round round) {
        round.awaited.addAll(links.membership().others(links.self()));
        rounds.put(++lastRound, round);
        return lastRound;
    }

    private void finishIfAnswered(long number, Round round) {
        boolean mayLeaveOutSilent = !round.needsBinding || round.bestVersion != 0;
        if (round.awaited.isEmpty()
                || (mayLeaveOutSilent && round.awaited.intStream().allMatch(links::isSilent))) {
            rounds.remove(number);
            round.then.accept(round);
        }
    }

    private void retire(String name, long belowVersion) {
        clock = Math.max(clock + 1, belowVersion >>> Ids.LIFE_BITS);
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
    private long versionAfter(Round round) {
        clock = Math.max(clock, round.latestClock) + 1;
        return clock << Ids.LIFE_BITS | links.self();
    }
}
