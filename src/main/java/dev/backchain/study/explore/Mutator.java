package dev.backchain.study.explore;

import dev.backchain.config.ClusterConfig;
import dev.backchain.workload.scenario.Player;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A random program, with faults. It keeps very few objects, so that operations keep meeting one another and the
 * collector. Each seed leaves out some kinds of move and favours others (swarm testing: Groce and others, 2012).
 */
final class Mutator implements Script {
    static final int LEAST_OPERATIONS = 200;

    private static final List<String> NAMES = List.of("p", "q");
    private static final List<String> WAITS = List.of("10us", "30us", "100us", "300us", "1ms", "5ms", "30ms");

    private enum Move {
        NEW(4, true),
        SEND(4, true),
        HAND_OVER(4, false),
        SET(8, true),
        TIE(4, false),
        CLEAR(1, false),
        GET(3, false),
        WALK(6, false),
        WRITE(2, false),
        READ(3, false),
        DROP(4, true),
        NAME(1, false),
        CONTROL(1, false),
        CALL(4, true),
        WAIT(8, true),
        CHECK(1, false),
        LINK(2, false),
        BREAK_LINKS(1, false),
        BREAK_NODE(1, false);

        final int weight;
        final boolean needed;

        Move(int weight, boolean needed) {
            this.weight = weight;
            this.needed = needed;
        }
    }

    private final Dice dice;
    private final ClusterConfig config;
    private final Saboteur saboteur;
    private final List<Move> moves = new ArrayList<>();
    private final ArrayDeque<String> planned = new ArrayDeque<>();
    private final List<String> waits;
    private final int mostHeld;
    private final int percentWaitedFor;
    private int operationsLeft;
    private int labels;
    private int values;
    private int depth;
    private int endings;

    Mutator(Dice dice, ClusterConfig config) {
        this.dice = dice;
        this.config = config;
        this.saboteur = new Saboteur(dice, config.size());
        this.waits = WAITS.subList(0, dice.between(2, WAITS.size()));
        this.mostHeld = dice.between(2, 6);
        this.percentWaitedFor = dice.among(List.of(10, 50, 90));
        this.operationsLeft = LEAST_OPERATIONS + dice.below(50);
        for (Move move : Move.values()) {
            if (move == Move.CALL && !config.collector().equals("levels")) {
                continue;
            }
            for (int copies = move.weight * dice.between(move.needed ? 1 : 0, 2); copies > 0; copies--) {
                moves.add(move);
            }
        }
        planned.addAll(Weather.start(dice, config.size()));
    }

    @Override
    public @Nullable String next(Player player) {
        while (planned.isEmpty() && operationsLeft > 0) {
            int node = dice.among(saboteur.running());
            plan(dice.among(moves), node, player.heldBy(node));
        }
        while (planned.isEmpty() && endings < 2) {
            end(player);
        }
        return planned.poll();
    }

    private void plan(Move move, int node, List<String> held) {
        boolean alone = config.size() == 1;
        switch (move) {
            case NEW -> allocate(node, held);
            case NAME -> name(node, held);
            case CONTROL -> control(node, held);
            case CALL -> call(node);
            case WAIT -> planned.add("wait " + dice.among(waits));
            case CHECK -> planned.addAll(maySettle() ? List.of("check") : List.of());
            case LINK -> planned.addAll(alone ? List.of() : List.of(Weather.change(dice, config.size())));
            case BREAK_LINKS -> planned.addAll(alone ? List.of() : saboteur.breakLinks());
            case BREAK_NODE -> planned.addAll(alone || dice.percent(50) ? List.of() : saboteur.breakNode(node));
            default -> {
                if (!held.isEmpty()) {
                    use(move, node, dice.among(held), dice.among(held));
                }
            }
        }
    }

    /** Only where no link is slow enough to pass for silent, and every node knows who is excluded. */
    private boolean maySettle() {
        return Weather.isNeverTakenForSilence(config) && !saboteur.hasRumours();
    }

    private void use(Move move, int node, String object, String other) {
        String slot = object + "." + dice.below(2);
        int peer = config.size() == 1 ? node : dice.otherThan(node, config.size());
        switch (move) {
            case SEND -> operate(node, "send " + object + " " + peer);
            case HAND_OVER -> {
                operate(node, "send " + object + " " + peer);
                drop(node, object);
            }
            case SET -> operate(node, "set " + slot + " " + other);
            case TIE -> {
                operate(node, "set " + slot + " " + other);
                operate(node, "set " + other + "." + dice.below(2) + " " + object);
                drop(node, other);
            }
            case CLEAR -> operate(node, "set " + slot + " null");
            case GET -> operate(node, "get " + slot);
            case WALK -> {
                operate(node, "get " + slot);
                drop(node, object);
            }
            case WRITE -> operate(node, "write " + object + " " + ++values);
            case READ -> operate(node, "read " + object);
            default -> drop(node, object);
        }
    }

    private void allocate(int node, List<String> held) {
        if (held.size() >= mostHeld) {
            drop(node, dice.among(held));
            return;
        }
        operationsLeft--;
        String size = dice.percent(10) ? " bytes=" + dice.between(1, 300) : "";
        planned.add("try " + node + ": new o" + ++labels + size);
    }

    private void name(int node, List<String> held) {
        String name = dice.among(NAMES);
        int choice = dice.below(held.isEmpty() ? 2 : 4);
        operate(node, choice == 0 ? "lookup " + name : choice == 1 ? "unbind " + name : bind(name, held));
    }

    private String bind(String name, List<String> held) {
        return "bind " + name + " " + dice.among(held);
    }

    private void control(int node, List<String> held) {
        int choice = dice.below(8);
        if (choice == 0 && !held.isEmpty() && config.collector().equals("backlink")) {
            planned.add("try search " + dice.among(held));
        } else {
            planned.add(choice <= 4 ? "try " + node + ": compact" : choice == 5 ? "gc off" : "gc on");
        }
    }

    private void call(int node) {
        boolean enters = depth == 0 || dice.percent(55);
        depth += enters ? 1 : -1;
        planned.add(node + (enters ? ": enter" : ": leave"));
    }

    private void operate(int node, String operation) {
        operationsLeft--;
        planned.add((dice.percent(percentWaitedFor) ? "try " : "start ") + node + ": " + operation);
    }

    private void drop(int node, String object) {
        operationsLeft--;
        planned.add(node + ": drop " + object);
    }

    /** Half of all runs keep their roots, because dropping them could set free what had been leaked. */
    private void end(Player player) {
        if (++endings == 1) {
            planned.addAll(saboteur.mend());
            planned.addAll(List.of("gc on", "settle"));
        } else if (dice.percent(50)) {
            for (int node : saboteur.running()) {
                player.heldBy(node).forEach(object -> drop(node, object));
            }
            NAMES.forEach(name -> planned.add("try unbind " + name));
        }
    }
}
