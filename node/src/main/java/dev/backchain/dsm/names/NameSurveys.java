package dev.backchain.dsm.names;

import dev.backchain.dsm.MemoryContext;
import dev.backchain.dsm.Safeguard;
import dev.backchain.dsm.access.Caller;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.message.NameMessage;
import dev.backchain.protocol.message.NameMessage.Surveyed;
import it.unimi.dsi.fastutil.ints.IntArraySet;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import java.util.function.Consumer;

/**
 * Asks every member for its latest version of a name. An answer also shows that the member has read all that this node sent
 * it before.
 */
final class NameSurveys {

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
        private boolean isBlocked;
        private int viewVersion;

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

    /** Those that are so young that they still wait for silent nodes; see {@link Names#graceNanos}. */
    private final Long2ObjectLinkedOpenHashMap<Survey> inGrace = new Long2ObjectLinkedOpenHashMap<>(0);

    private long lastNumber;
    private long nowNanos;

    /** The weight of the open ones, and of those among them that can end well only if a silent node answers. */
    private int openWeight;

    private int blockedWeight;

    NameSurveys(MemoryContext context, NameTable table, long timeoutNanos) {
        this.links = context.links();
        this.table = table;
        this.timeoutNanos = timeoutNanos;
        this.graceNanos = Names.graceNanos(timeoutNanos, links.silenceNanos());
        this.catchesUp = context.keeps(Safeguard.CATCH_UP);
        context.messages().on(NameMessage.Survey.TYPE, this::onSurvey);
        context.messages().on(Surveyed.TYPE, this::onSurveyed);
    }

    /**
     * Runs {@code then}, or tells {@code failure} which node did not answer. Silent nodes are left out; with {@code
     * needsBinding}, only if the others have a binding to show.
     */
    void start(String name, boolean needsBinding, Caller failure, Consumer<Survey> then) {
        Survey survey = new Survey(name, table.latest(name), nowNanos, needsBinding, failure, then);
        survey.viewVersion = links.membership().version();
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
        openWeight += survey.weight();
        open.put(number, survey);
        inGrace.put(number, survey);
        finishIfPossible(number);
    }

    private void onSurvey(int from, NameMessage.Survey question) {
        NameVersion latest = table.latest(question.name());
        links.send(
                from, new Surveyed(question.number(), latest.time(), latest.home(), table.shortage(question.name())));
    }

    private void onSurveyed(int from, Surveyed answer) {
        NameVersion version = NameVersion.heard(answer.time(), answer.home(), links.membership());
        links.answered(from);
        Survey survey = open.get(answer.number());
        if (survey != null && survey.awaited.remove(from)) {
            survey.latest = survey.latest.max(version);
            survey.shortage = survey.shortage != 0 ? survey.shortage : answer.shortage();
            finishIfPossible(answer.number());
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
            finishIfPossible(number);
        }
    }

    void startTurn(long nowNanos) {
        this.nowNanos = nowNanos;
        while (nowNanos >= dueNanos(inGrace, graceNanos)) {
            long number = inGrace.firstLongKey();
            inGrace.removeFirst();
            finishIfPossible(number);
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

    /** The weight of those that will end without an answer from any silent node. */
    int unblockedWeight() {
        return openWeight - blockedWeight;
    }

    private static long dueNanos(Long2ObjectLinkedOpenHashMap<Survey> surveys, long afterNanos) {
        return surveys.isEmpty() ? Long.MAX_VALUE : surveys.get(surveys.firstLongKey()).startNanos + afterNanos;
    }

    private void ask(int life, long number, String name) {
        links.ask(life, new NameMessage.Survey(number, name));
    }

    private void finishIfPossible(long number) {
        Survey survey = open.get(number);
        if (survey.reachedAll() && mayBeOutdated(survey)) {
            start(close(number).name, survey.needsBinding, survey.failure, survey.then);
        } else if (survey.reachedAll()) {
            survey.then.accept(close(number));
        } else if (survey.awaited.intStream().allMatch(links::isSilent)) {
            goOnWithoutSilentNodes(number, survey);
        }
    }

    /** An object may have moved with its name, and its old home been excluded, since some of the answers were given. */
    private boolean mayBeOutdated(Survey survey) {
        return survey.needsBinding
                && survey.latest.home() != 0
                && !table.isBound(survey.latest)
                && survey.viewVersion != links.membership().version();
    }

    private void goOnWithoutSilentNodes(long number, Survey survey) {
        boolean found = table.isBound(survey.latest) && !survey.awaited.contains(survey.latest.home());
        if (found || !survey.needsBinding) {
            if (!inGrace.containsKey(number)) {
                survey.then.accept(close(number));
            }
        } else if (!survey.isBlocked && blockedWeight >= links.window()) {
            fail(number);
        } else if (!survey.isBlocked) {
            survey.isBlocked = true;
            blockedWeight += survey.weight();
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
        openWeight -= survey.weight();
        blockedWeight -= survey.isBlocked ? survey.weight() : 0;
        assert blockedWeight >= 0 && blockedWeight <= openWeight : "only open surveys are blocked";
        return survey;
    }
}
