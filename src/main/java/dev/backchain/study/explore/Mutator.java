package dev.backchain.study.explore;

import dev.backchain.config.ClusterConfig;
import dev.backchain.runtime.host.ChosenPlans;
import dev.backchain.study.explore.LinkSpeeds.Profile;
import dev.backchain.workload.scenario.Player;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A random program, with faults. It keeps very few objects, so that its operations often race with each other and with
 * the collector. Each seed leaves out some kinds of move and favours others (swarm testing: Groce and others, 2012).
 */
final class Mutator implements Script {
    static final int MIN_OPERATIONS = 200;

    static final int PERCENT_ENCODED = 20;

    private static final int MAX_CLIENTS = 3;
    private static final List<String> WAITS = List.of("10us", "30us", "100us", "300us", "1ms", "5ms", "30ms");

    /** A kind of step. {@code percent} of the seeds use it, and then choose it in proportion to its weight. */
    private enum Move {
        NEW(8, 100),
        SEND(8, 100),
        HAND_OVER(8, 67),
        SET(16, 100),
        MAKE_CYCLE(8, 67),
        CLEAR(2, 67),
        GET(6, 67),
        WALK(12, 67),
        WRITE(4, 67),
        READ(6, 67),
        SWAP(6, 50),
        COMPARE(3, 50),
        ADD(3, 50),
        BYTES(3, 30),
        BULK(4, 40),
        BULK_GIVEN_UP(1, 4),
        FILL(2, 70),
        CANCEL(3, 30),
        WATCH(1, 20),
        WATCH_CHANGE(4, 30),
        COPY(2, 20),
        DROP(8, 100),
        NAME(3, 67),
        CONTROL(2, 67),
        CALL(8, 100),
        WAIT(16, 100),
        CHECK(2, 67),
        LINK(4, 67),
        BREAK_LINKS(2, 67),
        BREAK_NODE(1, 67),
        PAUSE(2, 20),
        SKEW(1, 15),
        CLIENT(4, 15),
        RING(1, 25),
        MOVING_ROOT(1, 15),
        WIDE_OBJECT(1, 8),
        BURST(1, 15),
        REBINDS(1, 15),
        NAME_CHURN(1, 4),
        NAME_ACROSS_PARTITION(1, 12),
        CRASH_WHILE_BUSY(1, 12),
        LONG_WAIT(1, 15),
        WEAK(6, 35),
        WEAKLY_HELD_RING(1, 20),
        RELOCATE(6, 35),
        BUSY_MOVE(1, 20),
        DRAIN(1, 15);

        final int weight;
        final int percent;

        Move(int weight, int percent) {
            this.weight = weight;
            this.percent = percent;
        }
    }

    private final RandomChoices random;
    private final ClusterConfig config;
    private final FaultGenerator faults;
    private final LinkSpeeds linkSpeeds;
    private final StatementQueue queue;
    private final StatementPatterns patterns;
    private final BulkPatterns bulk;
    private final WeakAndMovePatterns weakAndMove;
    private final ChosenPlans plans;
    private final FullHeapPatterns fullHeap;
    private final List<Move> moves = new ArrayList<>();
    private final List<String> waits;
    private final int maxHeld;
    private int callDepth;
    private int endPhase;

    Mutator(RandomChoices random, ClusterConfig config) {
        this.random = random;
        this.config = config;
        this.faults = new FaultGenerator(random, config.size());
        this.linkSpeeds = new LinkSpeeds(random, config, profile(random));
        this.queue = new StatementQueue(
                random, (MIN_OPERATIONS + random.below(50)) * (random.below(200) == 0 ? random.between(4, 30) : 1));
        this.patterns = new StatementPatterns(random, config, queue, faults);
        this.weakAndMove = new WeakAndMovePatterns(random, config, queue, faults, patterns);
        this.plans = ChosenPlans.of(config);
        this.bulk = new BulkPatterns(random, queue, faults);
        this.fullHeap = new FullHeapPatterns(random, config, queue, faults);
        this.waits = WAITS.subList(0, random.between(2, WAITS.size()));
        this.maxHeld = random.between(2, 6);
        for (Move move : Move.values()) {
            if (isPossible(move) && random.percent(move.percent)) {
                moves.addAll(Collections.nCopies(move.weight * random.between(1, 2), move));
            }
        }
        if (random.percent(moves.contains(Move.BURST) || moves.contains(Move.NAME_CHURN) ? 80 : 10)) {
            queue.add("window " + (1 << random.below(5)));
        }
        if (random.percent(PERCENT_ENCODED)) {
            queue.add("encode");
        }
        queue.addAll(linkSpeeds.start());
    }

    @Override
    public @Nullable String next(Player player) {
        while (queue.isEmpty() && !queue.isOverBudget()) {
            int node = random.among(faults.running());
            choose(random.among(moves), node, player.heldBy(node));
        }
        while (queue.isEmpty() && endPhase < 2) {
            end(player);
        }
        return queue.next();
    }

    private static Profile profile(RandomChoices random) {
        int draw = random.below(100);
        return draw < 30 ? Profile.FAST : draw < 38 ? Profile.EXTREME : draw < 44 ? Profile.ALL_SLOW : Profile.MIXED;
    }

    private boolean isPossible(Move move) {
        boolean levels = config.collector().equals("levels");
        return switch (move) {
            case CALL -> levels;
            case WEAK, WEAKLY_HELD_RING -> plans.collector().supportsWeakReferences();
            case RELOCATE, BUSY_MOVE, DRAIN ->
                config.size() > 1
                        && plans.collector().supportsMoving()
                        && plans.references().supportsMoving();
            case FILL -> FullHeapPatterns.appliesTo(config);
            case CLIENT -> !levels;
            case LINK, BREAK_NODE, CRASH_WHILE_BUSY -> config.size() > 1;
            case BREAK_LINKS, PAUSE, SKEW, NAME_ACROSS_PARTITION ->
                config.size() > 1 && linkSpeeds.profile() != Profile.ALL_SLOW;
            case MOVING_ROOT -> config.size() > 2 && linkSpeeds.profile() != Profile.ALL_SLOW;
            default -> true;
        };
    }

    private void choose(Move move, int node, List<String> held) {
        switch (move) {
            case NEW -> allocate(node, held);
            case NAME -> name(node, held);
            case CONTROL -> control(node, held);
            case CALL -> call(node);
            case WAIT -> queue.add("wait " + random.among(waits));
            case CHECK -> check();
            case LINK -> queue.add(linkSpeeds.change());
            case BREAK_LINKS -> queue.addAll(faults.breakLinks());
            case BREAK_NODE -> queue.addAll(faults.breakNode(node));
            case PAUSE -> queue.add(faults.pauseOrUnpause());
            case SKEW -> queue.add(faults.skew(config.silence()));
            case CLIENT ->
                queue.add(
                        random.percent(15)
                                ? "detach " + random.between(2, MAX_CLIENTS)
                                : "client " + random.between(1, MAX_CLIENTS));
            case RING -> {
                if (config.size() > 2 && random.percent(30)) {
                    patterns.funnel();
                } else {
                    patterns.ring();
                }
            }
            case MOVING_ROOT -> patterns.movingRoot();
            case FILL -> fullHeap.any(node);
            case CANCEL -> queue.add("cancel");
            case BULK_GIVEN_UP -> {
                bulk.giveUp(node);
                check();
            }
            case BULK -> {
                if (!held.isEmpty()) {
                    bulk.any(node, held);
                }
            }
            case WEAKLY_HELD_RING -> weakAndMove.weaklyHeldRing();
            case DRAIN -> weakAndMove.drain(node);
            case WEAK -> {
                if (!held.isEmpty()) {
                    weakAndMove.weak(node, held);
                }
            }
            case REBINDS -> patterns.rebinds();
            case LONG_WAIT -> patterns.longWait(node, config.silence().toNanos() << random.between(2, 8));
            default -> {
                if (!held.isEmpty()) {
                    use(move, node, random.among(held), random.among(held));
                }
            }
        }
    }

    /** Adds a {@code check}, but only if the cluster can come to rest and every node knows who is excluded. */
    private void check() {
        // On very slow links, a protocol's timer may fire again before the last answer has come, so the cluster never
        // rests.
        boolean usesNoTimers =
                config.collector().equals("backlink") && config.references().equals("listing");
        boolean canSettle = linkSpeeds.profile() == Profile.FAST
                || (LinkSpeeds.isNeverTakenForSilence(config)
                        && (usesNoTimers || linkSpeeds.profile() != Profile.EXTREME));
        if (canSettle && !faults.hasPartialExclusion()) {
            queue.add("check");
        }
    }

    private void use(Move move, int node, String object, String other) {
        String slot = queue.slotOf(object);
        int peer = config.size() == 1 ? node : random.otherThan(node, config.size());
        switch (move) {
            case SEND -> queue.awaitOrStart(node, "send " + object + " " + peer);
            case HAND_OVER -> {
                queue.awaitOrStart(node, "send " + object + " " + peer);
                queue.drop(node, object);
            }
            case SET -> queue.awaitOrStart(node, "set " + slot + " " + other);
            case MAKE_CYCLE -> {
                queue.awaitOrStart(node, "set " + slot + " " + other);
                queue.awaitOrStart(node, "set " + queue.slotOf(other) + " " + object);
                queue.drop(node, other);
            }
            case CLEAR -> queue.awaitOrStart(node, "set " + slot + " null");
            case GET -> queue.awaitOrStart(node, "get " + slot);
            case WALK -> {
                queue.awaitOrStart(node, "get " + slot);
                queue.drop(node, object);
            }
            case WRITE -> queue.awaitOrStart(node, "write " + object + " " + queue.nextWord(object));
            case COMPARE ->
                queue.awaitOrStart(node, "cas " + object + " " + queue.lastWord(object) + " " + queue.nextWord(object));
            case ADD -> queue.awaitOrStart(node, "add " + object + " " + random.between(1, 2));
            case SWAP -> swap(node, slot, random.percent(50) ? other : object, other);
            case READ -> queue.awaitOrStart(node, "read " + object);
            case BYTES -> bytes(node, object);
            case WATCH -> queue.add("watch " + object);
            case WATCH_CHANGE -> queue.add(node + ": watch-change " + object + " " + queue.lastWord(object));
            case COPY -> queue.awaitOrStart(node, "send " + object + " " + node);
            case WIDE_OBJECT -> patterns.wideObject(node, object);
            case RELOCATE -> weakAndMove.move(node, object);
            case BUSY_MOVE -> weakAndMove.busyMove(node, object);
            case BURST -> patterns.burst(node, object);
            case NAME_CHURN -> {
                patterns.nameChurn(node, object);
                check();
            }
            case CRASH_WHILE_BUSY -> patterns.crashWhileBusy(node, object);
            case NAME_ACROSS_PARTITION -> patterns.nameAcrossPartition(node, object);
            default -> queue.drop(node, object);
        }
    }

    /**
     * Reads or writes bytes within the first word, so that they race with the reads, writes and atomic updates of that
     * word.
     */
    private void bytes(int node, String object) {
        int offset = random.below(Long.BYTES);
        int length = random.between(1, Long.BYTES - offset);
        if (random.percent(5)) {
            patterns.longBytes(node);
        } else if (random.percent(50)) {
            queue.awaitOrStart(node, "write-bytes " + object + " " + offset + " " + random.hex(length));
        } else {
            queue.awaitOrStart(node, "read-bytes " + object + " " + offset + " " + length);
        }
    }

    /** Most slots are null or point to an object that is held, so some of these swaps succeed. */
    private void swap(int node, String slot, String expected, String target) {
        queue.awaitOrStart(
                node,
                "cas " + slot + " " + (random.percent(50) ? "null" : expected) + " "
                        + (random.percent(20) ? "null" : target));
        if (random.percent(30)) {
            queue.drop(node, target);
        }
    }

    private void allocate(int node, List<String> held) {
        if (held.size() >= maxHeld) {
            queue.drop(node, random.among(held));
        } else {
            // Every object has the first word, which the other moves read and write.
            queue.allocate(node, random.percent(10) ? " bytes=" + random.between(Long.BYTES, 300) : "");
        }
    }

    private void name(int node, List<String> held) {
        String name = random.among(StatementPatterns.NAMES);
        int choice = random.below(held.isEmpty() ? 3 : 5);
        queue.awaitOrStart(
                node,
                choice < 2
                        ? (random.percent(20) ? "names" : "lookup " + name)
                        : choice == 2 ? "unbind " + name : "bind " + name + " " + random.among(held));
    }

    private void control(int node, List<String> held) {
        int choice = random.below(8);
        if (choice == 0 && !held.isEmpty() && config.collector().equals("backlink")) {
            queue.add("try search " + random.among(held));
        } else {
            queue.add(choice <= 4 ? "try " + node + ": compact" : choice == 5 ? "gc off" : "gc on");
        }
    }

    private void call(int node) {
        boolean enters = callDepth == 0 || random.percent(55);
        callDepth += enters ? 1 : -1;
        queue.add(node + (enters ? ": enter" : ": leave"));
    }

    /** Asks for the sizes of a few objects, while the last faults still hold and other operations are under way. */
    private void askSizes(Player player) {
        for (int node : faults.running()) {
            List<String> held = player.heldBy(node);
            if (!held.isEmpty()) {
                queue.start(node, "slots " + held.get(0));
                queue.start(node, "scalar-bytes " + held.get(held.size() - 1));
            }
        }
    }

    /**
     * Repairs all faults and checks. Then half of all runs drop their roots. The others keep them, because dropping
     * could free an object that had leaked, and so hide the leak.
     */
    private void end(Player player) {
        if (++endPhase == 1) {
            askSizes(player);
            queue.addAll(faults.repairAll());
            queue.addAll(List.of("gc on", "check"));
        } else if (random.percent(50)) {
            for (int node : faults.running()) {
                player.heldBy(node).forEach(object -> queue.drop(node, object));
            }
            StatementPatterns.NAMES.forEach(name -> queue.add("try unbind " + name));
        }
    }
}
