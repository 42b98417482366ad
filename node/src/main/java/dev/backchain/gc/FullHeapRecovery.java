package dev.backchain.gc;

import dev.backchain.dsm.Safeguard;
import dev.backchain.dsm.access.AllocationRetryQueue;
import dev.backchain.dsm.session.PendingCloses;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.message.MessageDispatcher;
import dev.backchain.protocol.message.UpkeepMessage.Hurried;
import dev.backchain.protocol.message.UpkeepMessage.Hurry;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayDeque;
import java.util.function.Predicate;

/**
 * Internal. What a node does when its heap is full: collect, then compact, and only then give up.
 *
 * <p>Garbage here may be held by garbage elsewhere, so the node asks the nodes that it has links with, and theirs, to
 * hurry. Each of them first carries out the closes that its clients have made. This goes on in rounds until one changes
 * nothing anywhere.
 */
public final class FullHeapRecovery {
    /** Operations whose deadlines are closer than this part of the timeout share one compaction. */
    private static final int DEADLINES_PER_TIMEOUT = 10;

    /** It may be refused once a round from {@code firstRound} on has changed nothing, or at its deadline. */
    private record Waiter(AllocationRetryQueue.Work work, long firstRound, long deadlineNanos) {}

    private record Asker(long round, long closesMark) {}

    private final CollectorContext context;
    private final Collector collector;
    private final AllocationRetryQueue retries;
    private final PendingCloses closes;
    private final PeerLinks links;
    private final boolean hasOwnDeadlines;

    /** By life: the nodes that wait for this one to be quiet. */
    private final Int2ObjectMap<Asker> askers = new Int2ObjectLinkedOpenHashMap<>(0);

    private final IntSet asked = new IntOpenHashSet(0);
    private final IntSet awaited = new IntOpenHashSet(0);

    /** Oldest first. */
    private final ArrayDeque<Waiter> waiting = new ArrayDeque<>(0);

    private long round;
    private long closesMark;
    private long workOfOthers;
    private long workAtLastRound;
    private long freedAtLastTry;
    private long nextDeadlineNanos = Long.MAX_VALUE;

    public FullHeapRecovery(
            CollectorContext context,
            Collector collector,
            AllocationRetryQueue retries,
            PendingCloses closes,
            MessageDispatcher messages) {
        this.context = context;
        this.collector = collector;
        this.retries = retries;
        this.closes = closes;
        this.links = context.links();
        this.hasOwnDeadlines = context.keeps(Safeguard.OWN_DEADLINE.toString());
        messages.on(Hurry.TYPE, (from, hurry) -> askers.put(from, new Asker(hurry.round(), closes.mark())));
        messages.on(Hurried.TYPE, this::onHurried);
    }

    /** Returns whether there was something to do. */
    public boolean step() {
        if (isIdle()) {
            return false;
        }
        if (!collector.isQuiet()) {
            collector.hurry();
        }
        boolean quiet = collector.isQuiet() && context.deferred().isEmpty() && links.areCollectorRecordsDelivered();
        boolean worked = beginWaiting() || (quiet && answerAskers()) || (!waiting.isEmpty() && makeRoom(quiet));
        closes.ask(context.nowNanos());
        retries.setUnfinished(waiting.size());
        return worked;
    }

    public boolean isIdle() {
        return waiting.isEmpty() && retries.isEmpty() && askers.isEmpty();
    }

    public long wakeAtNanos() {
        if (isIdle()) {
            return Long.MAX_VALUE;
        }
        return Math.min(nextDeadlineNanos, closes.wakeAtNanos(context.nowNanos()));
    }

    private void onHurried(int from, Hurried answer) {
        if (answer.round() == round && awaited.remove(from)) {
            workOfOthers += answer.work();
            for (int life : answer.linkedLives()) {
                ask(links.membership().learn(life));
            }
        }
    }

    /** Takes over the work that has newly found the heap full, and returns whether no other was waiting. */
    private boolean beginWaiting() {
        boolean isFirst = waiting.isEmpty();
        if (retries.isEmpty() || (!isFirst && !hasOwnDeadlines)) {
            return false;
        }
        // Early enough for the program to hear out-of-memory, and not a timeout.
        long patienceNanos = context.timing().operationNanos() / 5 * 4;
        for (AllocationRetryQueue.Arrival arrival : retries.takeAll()) {
            long sinceNanos =
                    hasOwnDeadlines ? Math.min(arrival.arrivedNanos(), context.nowNanos()) : context.nowNanos();
            waiting.add(new Waiter(arrival.work(), round + 1, sinceNanos + patienceNanos));
            nextDeadlineNanos = Math.min(nextDeadlineNanos, sinceNanos + patienceNanos);
        }
        if (isFirst) {
            retry();
        }
        if (isFirst && !waiting.isEmpty()) {
            startRound(-1);
        }
        return isFirst;
    }

    private boolean makeRoom(boolean quiet) {
        if (context.nowNanos() >= nextDeadlineNanos) {
            long dueNanos = context.nowNanos() + context.timing().operationNanos() / DEADLINES_PER_TIMEOUT;
            context.heap().compact();
            retry();
            refuse(waiter -> waiter.deadlineNanos <= dueNanos, true);
            return true;
        }
        if (freedAtLastTry != context.heap().freedBlocks()) {
            retry();
            return true;
        }
        awaited.removeIf(life -> links.isSilent(life) || links.membership().isExcluded(life));
        if (!quiet || !awaited.isEmpty() || !closes.areDone(closesMark, context.nowNanos())) {
            return false;
        }
        endRound();
        return true;
    }

    private void endRound() {
        // A new block counts, since it may be for an operation that its client has given up, and is about to close.
        long work = workOfOthers + ownWork() + context.heap().allocatedBlocks();
        if (work == workAtLastRound) {
            context.heap().compact();
            if (!retry()) {
                refuse(waiter -> waiter.firstRound <= round, false);
            }
        }
        if (!waiting.isEmpty()) {
            startRound(work);
        }
    }

    /** Returns whether any work is over now. */
    private boolean retry() {
        freedAtLastTry = context.heap().freedBlocks();
        return removeIf(waiter -> waiter.work.attempt(false));
    }

    private void refuse(Predicate<Waiter> isDue, boolean isOutOfTime) {
        removeIf(waiter -> {
            boolean due = isDue.test(waiter);
            if (due) {
                retries.giveUp(waiter.work, isOutOfTime);
            }
            return due;
        });
    }

    /** Tests each waiter once, oldest first. */
    private boolean removeIf(Predicate<Waiter> isOver) {
        int before = waiting.size();
        nextDeadlineNanos = Long.MAX_VALUE;
        for (int left = before; left > 0; left--) {
            Waiter waiter = waiting.remove();
            if (!isOver.test(waiter)) {
                waiting.add(waiter);
                nextDeadlineNanos = Math.min(nextDeadlineNanos, waiter.deadlineNanos);
            }
        }
        return waiting.size() < before;
    }

    private void startRound(long workSoFar) {
        round++;
        closesMark = closes.mark();
        workAtLastRound = workSoFar;
        workOfOthers = 0;
        asked.clear();
        awaited.clear();
        for (int life : links.linkedLives()) {
            ask(life);
        }
    }

    private void ask(int life) {
        if (life != links.self() && !links.isSilent(life) && asked.add(life)) {
            awaited.add(life);
            links.send(life, new Hurry(round));
        }
    }

    /** Returns whether any could be answered. */
    private boolean answerAskers() {
        int before = askers.size();
        for (int life : askers.keySet().toIntArray()) {
            if (closes.areDone(askers.get(life).closesMark, context.nowNanos())) {
                links.send(life, new Hurried(askers.remove(life).round, ownWork(), links.linkedLives()));
            }
        }
        return askers.size() < before;
    }

    private long ownWork() {
        return context.heap().freedBlocks()
                + context.visited()
                + links.traffic().searchMessages()
                + links.traffic().freeingMessages();
    }
}
