package dev.backchain.study.explore;

import dev.backchain.config.ClusterConfig;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Runs of statements that single random moves would hardly ever string together. All their details are still random. */
record StatementPatterns(RandomChoices dice, ClusterConfig config, Plan plan, FaultGenerator saboteur) {
    static final List<String> NAMES = List.of("p", "q");

    /** A ring over many nodes, which is then let go of, perhaps but for one handle. */
    void ring() {
        List<String> ring =
                ring(homes(dice.between(2, Math.max(4, saboteur.running().size()))));
        ring.subList(dice.below(2), ring.size()).forEach(object -> plan.add("drop " + object));
    }

    /** A ring's only root runs round it from node to node, towards the searches that it sets off behind itself. */
    void laps() {
        List<Integer> homes = homes(dice.between(3, 6));
        List<String> ring = ring(homes);
        ring.subList(1, ring.size()).forEach(object -> plan.add("drop " + object));
        plan.drop(homes.get(homes.size() - 1), ring.get(0));
        int holder = homes.get(0);
        for (int at = 0, moves = dice.between(4, 12); at < moves; at++) {
            String here = ring.get(at % ring.size());
            String next = ring.get((at + 1) % ring.size());
            int heir = dice.percent(60) ? homes.get((at + 1) % ring.size()) : dice.among(saboteur.running());
            String link = dice.otherThan(holder, config.size()) + " " + holder;
            plan.await(holder, "get " + here + ".0");
            plan.drop(holder, here);
            plan.add("hold " + link);
            plan.pause(50_000L << dice.below(8));
            if (heir != holder) {
                plan.await(holder, "send " + next + " " + heir);
                plan.drop(holder, next);
            }
            plan.pause(50_000L << dice.below(8));
            plan.add("resume " + link);
            holder = heir;
        }
    }

    /** The search of a dead cycle fans out on a second node to a third, while answers from one of them are held up. */
    void funnel() {
        List<Integer> homes = homes(3);
        int width = dice.between(3, 7);
        String tip = plan.allocate(homes.get(0), "");
        String mouth = plan.allocateWide(homes.get(2), width);
        plan.await(homes.get(2), "send " + mouth + " " + homes.get(0));
        plan.await(homes.get(0), "set " + tip + ".0 " + mouth);
        plan.await(homes.get(0), "send " + tip + " " + homes.get(1));
        List<String> between = new ArrayList<>();
        for (int slot = 0; slot < width; slot++) {
            String object = plan.allocate(homes.get(1), "");
            plan.await(homes.get(1), "set " + object + ".0 " + tip);
            plan.await(homes.get(1), "send " + object + " " + homes.get(2));
            plan.await(homes.get(2), "set " + mouth + "." + slot + " " + object);
            between.add(object);
        }
        between.add(mouth);
        between.forEach(object -> plan.add("drop " + object));
        String link = dice.otherThan(homes.get(0), config.size()) + " " + homes.get(0);
        plan.pause(config.silence().toNanos() >> 4);
        plan.add("drop " + tip);
        plan.add("hold " + link);
        plan.pause(config.silence().toNanos() >> dice.between(2, 8));
        plan.add("resume " + link);
    }

    private List<Integer> homes(int count) {
        List<Integer> running = saboteur.running();
        int first = dice.below(running.size());
        return IntStream.range(first, first + count)
                .mapToObj(i -> running.get(i % running.size()))
                .toList();
    }

    private List<String> ring(List<Integer> homes) {
        List<String> ring = new ArrayList<>();
        homes.forEach(home -> ring.add(plan.allocate(home, "")));
        for (int i = 0; i < ring.size(); i++) {
            int next = (i + 1) % ring.size();
            plan.await(homes.get(next), "send " + ring.get(next) + " " + homes.get(i));
            plan.await(homes.get(i), "set " + ring.get(i) + ".0 " + ring.get(next));
        }
        return ring;
    }

    /** An object with more slots, and another with more referrers, than one step of a collector takes in. */
    void fan(int node, String target) {
        int slots = dice.percent(90) ? dice.between(17, 40) : dice.between(41, 300);
        String wide = plan.allocateWide(node, slots);
        for (int slot = 0; slot < slots; slot += dice.between(1, 2)) {
            plan.start(node, "set " + wide + "." + slot + " " + (dice.percent(80) ? target : wide));
        }
    }

    /** More bytes at once than a record of a small window carries, written and read from another node. */
    void longBytes(int node) {
        int home = dice.among(saboteur.running());
        int length = dice.between(1100, 2500);
        String object = plan.allocate(home, " bytes=" + (length + 8));
        plan.await(home, "send " + object + " " + node);
        plan.operate(node, "write-bytes " + object + " " + dice.below(8) + " " + dice.hex(length));
        plan.operate(node, "read-bytes " + object + " " + dice.below(8) + " " + length);
        plan.add("drop " + object);
    }

    /** More operations of one kind at once than a small window holds, and then another. */
    void burst(int node, String object) {
        int peer = dice.among(saboteur.running());
        String operation = dice.among(List.of(
                "write " + object + " " + plan.fresh(),
                "set " + plan.slotOf(object) + " " + object,
                "read " + object,
                "send " + object + " " + dice.between(1, config.size()),
                "lookup " + dice.among(List.of("p", "none")),
                "bind q " + object));
        plan.start(node, "send " + object + " " + peer);
        for (int count = dice.between(4, 40); count > 0; count--) {
            plan.start(node, operation);
        }
        plan.drop(node, plan.allocate(node, ""));
    }

    /** A name goes from home to home while it is looked up. */
    void rebinds() {
        String name = dice.among(NAMES);
        for (int count = dice.between(2, 6); count > 0; count--) {
            int node = dice.among(saboteur.running());
            String object = plan.allocate(node, "");
            plan.start(dice.among(saboteur.running()), "lookup " + name);
            plan.operate(node, "bind " + name + " " + object);
            plan.drop(node, object);
        }
    }

    /** Names that come and go, often beside a crashed node. */
    void churn(int node, String object) {
        int victim = dice.among(saboteur.running());
        plan.addAll(victim == node ? List.of() : saboteur.crash(victim));
        for (int count = dice.between(4, 40); count > 0; count--) {
            String name = "n" + plan.fresh();
            plan.await(node, "bind " + name + " " + object);
            plan.await(node, "unbind " + name);
        }
    }

    /** A name is written on one side of a partition. That ends soon, or one of the nodes does. */
    void nameApart(int node, String object) {
        String name = dice.among(NAMES);
        plan.add(saboteur.isolate(dice.percent(50) ? node : dice.among(saboteur.running())));
        if (dice.percent(70)) {
            plan.await(node, "bind " + name + " " + object);
        }
        plan.start(node, dice.percent(70) ? "bind " + name + " " + object : "unbind " + name);
        plan.pause(config.silence().toNanos() >> dice.below(12));
        if (dice.percent(40)) {
            plan.addAll(saboteur.breakNode(node));
        }
        plan.add("heal");
        plan.pause(config.silence().toNanos() * dice.between(1, 6));
        plan.await(dice.among(saboteur.running()), "lookup " + name);
    }

    /** A node crashes while its link is so busy that acknowledgements pass answers. */
    void lastWords(int node, String object) {
        int victim = dice.among(saboteur.running());
        if (victim == node) {
            return;
        }
        plan.addAll(List.of("heal", "window 16"));
        List<String> cargo = new ArrayList<>();
        for (int count = dice.between(7, 10); count > 0; count--) {
            String label = plan.allocate(node, "");
            plan.await(node, "send " + label + " " + victim);
            plan.drop(node, label);
            cargo.add(label);
        }
        plan.pause(4 * config.operationTimeout().toNanos());
        plan.add("link " + victim + " " + node + " " + dice.between(200, 900) + "us");
        cargo.forEach(label -> plan.drop(victim, label));
        for (int count = dice.between(1, 3); count > 0; count--) {
            plan.start(node, "bind " + dice.among(NAMES) + " " + object);
        }
        plan.pause(1000L * dice.between(50, 400));
        plan.addAll(saboteur.crash(victim));
        plan.pause(config.operationTimeout().toNanos());
    }

    /** Much time passes, with or without other work, and nobody asks the cluster to settle. */
    void vigil(int node, long nanos) {
        int steps = dice.percent(80) ? 6 : 60;
        String busy = plan.allocate(node, "");
        for (int step = 0; step < steps; step++) {
            plan.pause(nanos / steps);
            plan.add("start " + node + ": write " + busy + " " + plan.fresh());
        }
        plan.drop(node, busy);
    }
}
