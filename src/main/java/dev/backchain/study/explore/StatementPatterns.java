package dev.backchain.study.explore;

import dev.backchain.config.ClusterConfig;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Sequences of statements that single random moves would hardly ever produce. Their details are still random. */
record StatementPatterns(RandomChoices random, ClusterConfig config, StatementQueue queue, FaultGenerator faults) {
    static final List<String> NAMES = List.of("p", "q");

    /** Builds a ring over many nodes, and then drops all its handles, or all but one. */
    void ring() {
        List<String> ring =
                ring(homes(random.between(2, Math.max(4, faults.running().size()))));
        ring.subList(random.below(2), ring.size()).forEach(object -> queue.add("drop " + object));
    }

    /**
     * A ring's only root moves round it from node to node, and so runs into the searches that its own drops have
     * started.
     */
    void movingRoot() {
        List<Integer> homes = homes(random.between(3, 6));
        List<String> ring = ring(homes);
        ring.subList(1, ring.size()).forEach(object -> queue.add("drop " + object));
        queue.drop(homes.get(homes.size() - 1), ring.get(0));
        int holder = homes.get(0);
        for (int at = 0, moves = random.between(4, 12); at < moves; at++) {
            String here = ring.get(at % ring.size());
            String next = ring.get((at + 1) % ring.size());
            int receiver = random.percent(60) ? homes.get((at + 1) % ring.size()) : random.among(faults.running());
            String link = random.otherThan(holder, config.size()) + " " + holder;
            queue.await(holder, "get " + here + ".0");
            queue.drop(holder, here);
            queue.add("hold " + link);
            queue.pause(50_000L << random.below(8));
            if (receiver != holder) {
                queue.await(holder, "send " + next + " " + receiver);
                queue.drop(holder, next);
            }
            queue.pause(50_000L << random.below(8));
            queue.add("resume " + link);
            holder = receiver;
        }
    }

    /**
     * Builds a dead cycle whose search fans out to many objects on a second node, and meets again on a third. Meanwhile
     * the answers from one node are held up.
     */
    void funnel() {
        List<Integer> homes = homes(3);
        int width = random.between(3, 7);
        String narrow = queue.allocate(homes.get(0), "");
        String wide = queue.allocateWide(homes.get(2), width);
        queue.await(homes.get(2), "send " + wide + " " + homes.get(0));
        queue.await(homes.get(0), "set " + narrow + ".0 " + wide);
        queue.await(homes.get(0), "send " + narrow + " " + homes.get(1));
        List<String> between = new ArrayList<>();
        for (int slot = 0; slot < width; slot++) {
            String object = queue.allocate(homes.get(1), "");
            queue.await(homes.get(1), "set " + object + ".0 " + narrow);
            queue.await(homes.get(1), "send " + object + " " + homes.get(2));
            queue.await(homes.get(2), "set " + wide + "." + slot + " " + object);
            between.add(object);
        }
        between.add(wide);
        between.forEach(object -> queue.add("drop " + object));
        String link = random.otherThan(homes.get(0), config.size()) + " " + homes.get(0);
        queue.pause(config.silence().toNanos() >> 4);
        queue.add("drop " + narrow);
        queue.add("hold " + link);
        queue.pause(config.silence().toNanos() >> random.between(2, 8));
        queue.add("resume " + link);
    }

    List<Integer> homes(int count) {
        List<Integer> running = faults.running();
        int first = random.below(running.size());
        return IntStream.range(first, first + count)
                .mapToObj(i -> running.get(i % running.size()))
                .toList();
    }

    List<String> ring(List<Integer> homes) {
        List<String> ring = new ArrayList<>();
        homes.forEach(home -> ring.add(queue.allocate(home, "")));
        for (int i = 0; i < ring.size(); i++) {
            int next = (i + 1) % ring.size();
            queue.await(homes.get(next), "send " + ring.get(next) + " " + homes.get(i));
            queue.await(homes.get(i), "set " + ring.get(i) + ".0 " + ring.get(next));
        }
        return ring;
    }

    /** Gives one object more slots, and another more referrers, than a collector handles in one step. */
    void wideObject(int node, String target) {
        int slots = random.percent(90) ? random.between(17, 40) : random.between(41, 300);
        String wide = queue.allocateWide(node, slots);
        for (int slot = 0; slot < slots; slot += random.between(1, 2)) {
            queue.start(node, "set " + wide + "." + slot + " " + (random.percent(80) ? target : wide));
        }
    }

    /** Writes and reads, perhaps remotely, more bytes at once than one record carries when the window is small. */
    void longBytes(int node) {
        int home = random.among(faults.running());
        int length = random.between(1100, 2500);
        String object = queue.allocate(home, " bytes=" + (length + 8));
        queue.await(home, "send " + object + " " + node);
        queue.awaitOrStart(node, "write-bytes " + object + " " + random.below(8) + " " + random.hex(length));
        queue.awaitOrStart(node, "read-bytes " + object + " " + random.below(8) + " " + length);
        queue.add("drop " + object);
    }

    /** Starts more operations of one kind than a small window holds, and then allocates. */
    void burst(int node, String object) {
        int peer = random.among(faults.running());
        String operation = random.among(List.of(
                "write " + object + " " + queue.nextNumber(),
                "set " + queue.slotOf(object) + " " + object,
                "read " + object,
                "send " + object + " " + random.between(1, config.size()),
                "lookup " + random.among(List.of("p", "none")),
                "bind q " + object));
        queue.start(node, "send " + object + " " + peer);
        for (int count = random.between(4, 40); count > 0; count--) {
            queue.start(node, operation);
        }
        queue.drop(node, queue.allocate(node, ""));
    }

    /** Rebinds a name to objects on different nodes while it is being looked up. */
    void rebinds() {
        String name = random.among(NAMES);
        for (int count = random.between(2, 6); count > 0; count--) {
            int node = random.among(faults.running());
            String object = queue.allocate(node, "");
            queue.start(random.among(faults.running()), "lookup " + name);
            queue.awaitOrStart(node, "bind " + name + " " + object);
            queue.drop(node, object);
        }
    }

    /** Binds and unbinds many names, often while a node has crashed. */
    void nameChurn(int node, String object) {
        int victim = random.among(faults.running());
        queue.addAll(victim == node ? List.of() : faults.crash(victim));
        for (int count = random.between(4, 40); count > 0; count--) {
            String name = "n" + queue.nextNumber();
            queue.await(node, "bind " + name + " " + object);
            queue.await(node, "unbind " + name);
        }
    }

    /** Writes a name on one side of a partition. Soon afterwards the partition ends, or a node goes down. */
    void nameAcrossPartition(int node, String object) {
        String name = random.among(NAMES);
        queue.add(faults.isolate(random.percent(50) ? node : random.among(faults.running())));
        if (random.percent(70)) {
            queue.await(node, "bind " + name + " " + object);
        }
        queue.start(node, random.percent(70) ? "bind " + name + " " + object : "unbind " + name);
        queue.pause(config.silence().toNanos() >> random.below(12));
        if (random.percent(40)) {
            queue.addAll(faults.breakNode(node));
        }
        queue.add("heal");
        queue.pause(config.silence().toNanos() * random.between(1, 6));
        queue.await(random.among(faults.running()), "lookup " + name);
    }

    /** A node crashes while its link is so busy that acknowledgements overtake answers. */
    void crashWhileBusy(int node, String object) {
        int victim = random.among(faults.running());
        if (victim == node) {
            return;
        }
        queue.addAll(List.of("heal", "window 16"));
        List<String> sent = new ArrayList<>();
        for (int count = random.between(7, 10); count > 0; count--) {
            String label = queue.allocate(node, "");
            queue.await(node, "send " + label + " " + victim);
            queue.drop(node, label);
            sent.add(label);
        }
        queue.pause(4 * config.operationTimeout().toNanos());
        queue.add("link " + victim + " " + node + " " + random.between(200, 900) + "us");
        sent.forEach(label -> queue.drop(victim, label));
        for (int count = random.between(1, 3); count > 0; count--) {
            queue.start(node, "bind " + random.among(NAMES) + " " + object);
        }
        queue.pause(1000L * random.between(50, 400));
        queue.addAll(faults.crash(victim));
        queue.pause(config.operationTimeout().toNanos());
    }

    /** Much time passes, with or without other work, and nobody asks the cluster to settle. */
    void longWait(int node, long nanos) {
        int steps = random.percent(80) ? 6 : 60;
        String busy = queue.allocate(node, "");
        for (int step = 0; step < steps; step++) {
            queue.pause(nanos / steps);
            queue.add("start " + node + ": write " + busy + " " + queue.nextNumber());
        }
        queue.drop(node, busy);
    }
}
