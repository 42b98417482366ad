package dev.backchain.study.explore;

import dev.backchain.config.ClusterConfig;
import dev.backchain.study.explore.LinkSpeeds.Climate;
import dev.backchain.workload.scenario.Player;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A random program, with faults. It keeps very few objects, so that operations keep meeting one another and the
 * collector. Each seed leaves out some kinds of move and favours others (swarm testing: Groce and others, 2012).
 */
final class Mutator implements Script {
    static final int LEAST_OPERATIONS = 200;

    static final int PERCENT_ENCODED = 20;

    private static final int MOST_CLIENTS = 3;
    private static final List<String> WAITS = List.of("10us", "30us", "100us", "300us", "1ms", "5ms", "30ms");

    /** With its weight, and the percentage of seeds that use it. */
    private enum Move {
        NEW(8, 100),
        SEND(8, 100),
        HAND_OVER(8, 67),
        SET(16, 100),
        TIE(8, 67),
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
        DROP(8, 100),
        NAME(3, 67),
        CONTROL(2, 67),
        CALL(8, 100),
        WAIT(16, 100),
        CHECK(2, 67),
        LINK(4, 67),
        BREAK_LINKS(2, 67),
        BREAK_NODE(1, 67),
        CLIENT(4, 15),
        RING(1, 25),
        LAPS(1, 15),
        FAN(1, 8),
        BURST(1, 15),
        REBINDS(1, 15),
        CHURN(1, 4),
        NAME_APART(1, 12),
        LAST_WORDS(1, 12),
        VIGIL(1, 15);

        final int weight;
        final int percent;

        Move(int weight, int percent) {
            this.weight = weight;
            this.percent = percent;
        }
    }

    private final RandomChoices dice;
    private final ClusterConfig config;
    private final FaultGenerator saboteur;
    private final LinkSpeeds weather;
    private final Plan plan;
    private final StatementPatterns motifs;
    private final BulkPatterns bulk;
    private final FullHeapPatterns fullHeap;
    private final List<Move> moves = new ArrayList<>();
    private final List<String> waits;
    private final int mostHeld;
    private int depth;
    private int endings;

    Mutator(RandomChoices dice, ClusterConfig config) {
        this.dice = dice;
        this.config = config;
        this.saboteur = new FaultGenerator(dice, config.size());
        this.weather = new LinkSpeeds(dice, config, climate(dice));
        this.plan =
                new Plan(dice, (LEAST_OPERATIONS + dice.below(50)) * (dice.below(200) == 0 ? dice.between(4, 30) : 1));
        this.motifs = new StatementPatterns(dice, config, plan, saboteur);
        this.bulk = new BulkPatterns(dice, plan, saboteur);
        this.fullHeap = new FullHeapPatterns(dice, config, plan, saboteur);
        this.waits = WAITS.subList(0, dice.between(2, WAITS.size()));
        this.mostHeld = dice.between(2, 6);
        for (Move move : Move.values()) {
            if (suits(move) && dice.percent(move.percent)) {
                moves.addAll(Collections.nCopies(move.weight * dice.between(1, 2), move));
            }
        }
        if (dice.percent(moves.contains(Move.BURST) || moves.contains(Move.CHURN) ? 80 : 10)) {
            plan.add("window " + (1 << dice.below(5)));
        }
        if (dice.percent(PERCENT_ENCODED)) {
            plan.add("encode");
        }
        plan.addAll(weather.start());
    }

    @Override
    public @Nullable String next(Player player) {
        while (plan.isEmpty() && !plan.isSpent()) {
            int node = dice.among(saboteur.running());
            choose(dice.among(moves), node, player.heldBy(node));
        }
        while (plan.isEmpty() && endings < 2) {
            end(player);
        }
        return plan.next();
    }

    private static Climate climate(RandomChoices dice) {
        int draw = dice.below(100);
        return draw < 30 ? Climate.FAIR : draw < 38 ? Climate.WILD : draw < 44 ? Climate.DISTANT : Climate.MIXED;
    }

    private boolean suits(Move move) {
        boolean levels = config.collector().equals("levels");
        return switch (move) {
            case CALL -> levels;
            case FILL -> FullHeapPatterns.suits(config);
            case CLIENT -> !levels;
            case LINK, BREAK_NODE, LAST_WORDS -> config.size() > 1;
            case BREAK_LINKS, NAME_APART -> config.size() > 1 && weather.climate() != Climate.DISTANT;
            case LAPS -> config.size() > 2 && weather.climate() != Climate.DISTANT;
            default -> true;
        };
    }

    private void choose(Move move, int node, List<String> held) {
        switch (move) {
            case NEW -> allocate(node, held);
            case NAME -> name(node, held);
            case CONTROL -> control(node, held);
            case CALL -> call(node);
            case WAIT -> plan.add("wait " + dice.among(waits));
            case CHECK -> check();
            case LINK -> plan.add(weather.change());
            case BREAK_LINKS -> plan.addAll(saboteur.breakLinks());
            case BREAK_NODE -> plan.addAll(saboteur.breakNode(node));
            case CLIENT ->
                plan.add(
                        dice.percent(15)
                                ? "detach " + dice.between(2, MOST_CLIENTS)
                                : "client " + dice.between(1, MOST_CLIENTS));
            case RING -> {
                if (config.size() > 2 && dice.percent(30)) {
                    motifs.funnel();
                } else {
                    motifs.ring();
                }
            }
            case LAPS -> motifs.laps();
            case FILL -> fullHeap.any(node);
            case CANCEL -> plan.add("cancel");
            case BULK_GIVEN_UP -> {
                bulk.giveUp(node);
                check();
            }
            case BULK -> {
                if (!held.isEmpty()) {
                    bulk.any(node, held);
                }
            }
            case REBINDS -> motifs.rebinds();
            case VIGIL -> motifs.vigil(node, config.silence().toNanos() << dice.between(2, 8));
            default -> {
                if (!held.isEmpty()) {
                    use(move, node, dice.among(held), dice.among(held));
                }
            }
        }
    }

    /** Only where the cluster can come to rest, and every node knows who is excluded. */
    private void check() {
        // What works by a timer may be due again before a link that slow has answered.
        boolean timeless =
                config.collector().equals("backlink") && config.references().equals("listing");
        boolean rests = weather.climate() == Climate.FAIR
                || (LinkSpeeds.isNeverTakenForSilence(config) && (timeless || weather.climate() != Climate.WILD));
        if (rests && !saboteur.hasRumours()) {
            plan.add("check");
        }
    }

    private void use(Move move, int node, String object, String other) {
        String slot = plan.slotOf(object);
        int peer = config.size() == 1 ? node : dice.otherThan(node, config.size());
        switch (move) {
            case SEND -> plan.operate(node, "send " + object + " " + peer);
            case HAND_OVER -> {
                plan.operate(node, "send " + object + " " + peer);
                plan.drop(node, object);
            }
            case SET -> plan.operate(node, "set " + slot + " " + other);
            case TIE -> {
                plan.operate(node, "set " + slot + " " + other);
                plan.operate(node, "set " + plan.slotOf(other) + " " + object);
                plan.drop(node, other);
            }
            case CLEAR -> plan.operate(node, "set " + slot + " null");
            case GET -> plan.operate(node, "get " + slot);
            case WALK -> {
                plan.operate(node, "get " + slot);
                plan.drop(node, object);
            }
            case WRITE -> plan.operate(node, "write " + object + " " + plan.nextWord(object));
            case COMPARE ->
                plan.operate(node, "cas " + object + " " + plan.lastWord(object) + " " + plan.nextWord(object));
            case ADD -> plan.operate(node, "add " + object + " " + dice.between(1, 2));
            case SWAP -> swap(node, slot, dice.percent(50) ? other : object, other);
            case READ -> plan.operate(node, "read " + object);
            case BYTES -> bytes(node, object);
            case WATCH -> plan.add("watch " + object);
            case FAN -> motifs.fan(node, object);
            case BURST -> motifs.burst(node, object);
            case CHURN -> {
                motifs.churn(node, object);
                check();
            }
            case LAST_WORDS -> motifs.lastWords(node, object);
            case NAME_APART -> motifs.nameApart(node, object);
            default -> plan.drop(node, object);
        }
    }

    /** Within the first word, where they meet the reads, writes and atomic updates. */
    private void bytes(int node, String object) {
        int offset = dice.below(Long.BYTES);
        int length = dice.between(1, Long.BYTES - offset);
        if (dice.percent(5)) {
            motifs.longBytes(node);
        } else if (dice.percent(50)) {
            plan.operate(node, "write-bytes " + object + " " + offset + " " + dice.hex(length));
        } else {
            plan.operate(node, "read-bytes " + object + " " + offset + " " + length);
        }
    }

    /** Most slots are null or point to something held, so some of these hit. */
    private void swap(int node, String slot, String expected, String target) {
        plan.operate(
                node,
                "cas " + slot + " " + (dice.percent(50) ? "null" : expected) + " "
                        + (dice.percent(20) ? "null" : target));
        if (dice.percent(30)) {
            plan.drop(node, target);
        }
    }

    private void allocate(int node, List<String> held) {
        if (held.size() >= mostHeld) {
            plan.drop(node, dice.among(held));
        } else {
            // Every object has the first word, which the other moves read and write.
            plan.allocate(node, dice.percent(10) ? " bytes=" + dice.between(Long.BYTES, 300) : "");
        }
    }

    private void name(int node, List<String> held) {
        String name = dice.among(StatementPatterns.NAMES);
        int choice = dice.below(held.isEmpty() ? 3 : 5);
        plan.operate(
                node,
                choice < 2
                        ? "lookup " + name
                        : choice == 2 ? "unbind " + name : "bind " + name + " " + dice.among(held));
    }

    private void control(int node, List<String> held) {
        int choice = dice.below(8);
        if (choice == 0 && !held.isEmpty() && config.collector().equals("backlink")) {
            plan.add("try search " + dice.among(held));
        } else {
            plan.add(choice <= 4 ? "try " + node + ": compact" : choice == 5 ? "gc off" : "gc on");
        }
    }

    private void call(int node) {
        boolean enters = depth == 0 || dice.percent(55);
        depth += enters ? 1 : -1;
        plan.add(node + (enters ? ": enter" : ": leave"));
    }

    /** Half of all runs keep their roots, because dropping them could set free what had been leaked. */
    private void end(Player player) {
        if (++endings == 1) {
            plan.addAll(saboteur.mend());
            plan.addAll(List.of("gc on", "check"));
        } else if (dice.percent(50)) {
            for (int node : saboteur.running()) {
                player.heldBy(node).forEach(object -> plan.drop(node, object));
            }
            StatementPatterns.NAMES.forEach(name -> plan.add("try unbind " + name));
        }
    }
}
