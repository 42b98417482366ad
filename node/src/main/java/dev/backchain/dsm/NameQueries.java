package dev.backchain.dsm;

import static dev.backchain.protocol.wire.RecordKind.SURVEYED_VALUE;
import static dev.backchain.protocol.wire.RecordKind.SURVEY_VALUE;

import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.Status;
import it.unimi.dsi.fastutil.ints.IntArraySet;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import java.util.function.Consumer;

/** Asks every member for its latest version of a name. An answer also shows that all sent before has been read. */
final class NameQueries {

    /** One question to every member, and what the answers add up to. */
    static final class Survey {
        NameVersion latest;

        /** 0 if every node that has answered has room for the name; see {@link NameTable#shortage}. */
        long shortage;

        private final IntSet awaited = new IntOpenHashSet(2);

        /** A silent node is asked only once it is heard, so that nothing piles up for it. */
        private final IntSet unasked = new IntArraySet();

        private final String name;
        private final long startNanos;
        private final boolean needsBinding;
        private final Caller failure;
        private final Consumer<Survey> then;
        private boolean parked;

        private Survey(
                String name,
                NameVersion latest,
                long startNanos,
                boolean needsBinding,
                Caller failure,
                Consumer<Survey> then) {
            this.name = name;
            this.latest = latest;
            this.startNanos = startNanos;
            this.needsBinding = needsBinding;
            this.failure = failure;
            this.then = then;
        }

        private int weight() {
            return NodeLimits.weight(name.length());
        }

        boolean reachedAll() {
            return awaited.isEmpty();
        }
    }

    private final PeerLinks links;
    private final NameTable table;
    private final long timeoutNanos;
    private final long graceNanos;
    private final boolean catchesUp;

    /** By number, and so by age. */
    private final Long2ObjectLinkedOpenHashMap<Survey> open = new Long2ObjectLinkedOpenHashMap<>(0);

    private final Long2ObjectLinkedOpenHashMap<Survey> inGrace = new Long2ObjectLinkedOpenHashMap<>(0);
    private long lastNumber;
    private long nowNanos;

    /** The weight of the open ones, and of those among them that can end well only if a silent node answers. */
    private int underWay;

    private int parked;

    NameQueries(PeerLinks links, NameTable table, long timeoutNanos, boolean catchesUp) {
        this.links = links;
        this.table = table;
        this.timeoutNanos = timeoutNanos;
        this.graceNanos = SharedMemory.graceNanos(timeoutNanos, links.silenceNanos());
        this.catchesUp = catchesUp;
    }

    /**
     * Runs {@code then}, or tells {@code failure} which node did not answer. Silent nodes are left out; with {@code
     * needsBinding}, only if the others have a binding to show.
     */
    void start(String name, boolean needsBinding, Caller failure, Consumer<Survey> then) {
        Survey survey = new Survey(name, table.latest(name), nowNanos, needsBinding, failure, then);
        long number = ++lastNumber;
        for (int life : links.membership().others(links.self()).toIntArray()) {
            survey.awaited.add(life);
            if (links.isSilent(life)) {
                survey.unasked.add(life);
            } else {
                ask(life, number, name);
            }
        }
        survey.shortage = table.shortage(name);
        underWay += survey.weight();
        open.put(number, survey);
        inGrace.put(number, survey);
        review(number);
    }

    void onSurvey(int from, long number, String name) {
        NameVersion latest = table.latest(name);
        links.send(from, SURVEYED_VALUE, 4)
                .put(number)
                .put(latest.time())
                .put(latest.home())
                .put(table.shortage(name));
    }

    void onSurveyed(int from, long number, NameVersion version, long shortage) {
        links.answered(from);
        Survey survey = open.get(number);
        if (survey != null && survey.awaited.remove(from)) {
            survey.latest = survey.latest.max(version);
            survey.shortage = survey.shortage != 0 ? survey.shortage : shortage;
            review(number);
        }
    }

    void peersChanged() {
        for (long number : open.keySet().toLongArray()) {
            Survey survey = open.get(number);
            survey.awaited.removeIf(links.membership()::isExcluded);
            for (int life : survey.unasked.toIntArray()) {
                if (catchesUp && !links.isSilent(life)) {
                    survey.unasked.remove(life);
                    ask(life, number, survey.name);
                }
            }
            review(number);
        }
    }

    void startTurn(long nowNanos) {
        this.nowNanos = nowNanos;
        while (nowNanos >= dueNanos(inGrace, graceNanos)) {
            long number = inGrace.firstLongKey();
            inGrace.removeFirst();
            review(number);
        }
        while (nowNanos >= dueNanos(open, timeoutNanos)) {
            fail(open.firstLongKey());
        }
    }

    long nowNanos() {
        return nowNanos;
    }

    long wakeAtNanos() {
        return Math.min(dueNanos(inGrace, graceNanos), dueNanos(open, timeoutNanos));
    }

    int size() {
        return open.size();
    }

    /** The weight of those that will end without a word from any silent node. */
    int moving() {
        return underWay - parked;
    }

    private static long dueNanos(Long2ObjectLinkedOpenHashMap<Survey> surveys, long afterNanos) {
        return surveys.isEmpty() ? Long.MAX_VALUE : surveys.get(surveys.firstLongKey()).startNanos + afterNanos;
    }

    private void ask(int life, long number, String name) {
        links.ask(life, SURVEY_VALUE, 2).put(number).put(name);
    }

    private void review(long number) {
        Survey survey = open.get(number);
        if (survey.reachedAll()) {
            survey.then.accept(close(number));
        } else if (survey.awaited.intStream().allMatch(links::isSilent)) {
            goOnWithoutTheSilent(number, survey);
        }
    }

    private void goOnWithoutTheSilent(long number, Survey survey) {
        boolean found = table.isBound(survey.latest) && !survey.awaited.contains(survey.latest.home());
        if (found || !survey.needsBinding) {
            if (!inGrace.containsKey(number)) {
                survey.then.accept(close(number));
            }
        } else if (!survey.parked && parked >= links.window()) {
            fail(number);
        } else if (!survey.parked) {
            survey.parked = true;
            parked += survey.weight();
        }
    }

    private void fail(long number) {
        Survey survey = close(number);
        int silent = survey.awaited.intStream().filter(links::isSilent).min().orElse(0);
        survey.failure.answer(Status.UNREACHABLE, silent, 0);
    }

    private Survey close(long number) {
        inGrace.remove(number);
        Survey survey = open.remove(number);
        underWay -= survey.weight();
        parked -= survey.parked ? survey.weight() : 0;
        return survey;
    }
}
