package dev.backchain;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.alloc.Allocators;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.gc.CollectorPlan;
import dev.backchain.gc.NodeTiming;
import dev.backchain.heap.JvmRoom;
import dev.backchain.heap.TrackingKind;
import dev.backchain.net.Membership;
import dev.backchain.net.Network;
import dev.backchain.node.Collectors;
import dev.backchain.node.Node;
import dev.backchain.node.NodeSettings;
import dev.backchain.node.ReferenceProtocols;
import dev.backchain.protocol.FieldWriter;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.message.Message;
import dev.backchain.protocol.wire.Block;
import dev.backchain.references.ReferencePlan;
import dev.backchain.references.listing.ListingPlan;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Plays a script on real nodes, delivering one message at a time, and checks what they do. A line that is not indented is a
 * command. The indented lines below it are all that must follow from it: messages sent, objects freed, and results.
 *
 * <pre>
 * 1: new a
 * 1: send a 2
 *     1 -> 2 TRANSFER a
 * deliver 1 -> 2 TRANSFER
 *     2: send a 2 = ok
 *     2 -> 1 ADOPT a
 * </pre>
 *
 * <p>{@link ScriptedClient} lists the commands that start with a node, and {@link #command} the others. A line that starts
 * with {@code #} is a comment. Time stands still except in {@code wait}. A peer is silent once it has left a message
 * undelivered for a second, and an operation may wait for five.
 */
public class Script {
    private static final long SILENCE_NANOS = 1_000_000_000L;
    private static final long TIMEOUT_NANOS = 5 * SILENCE_NANOS;
    private static final long LEASE_NANOS = 4 * SILENCE_NANOS;
    private static final int STEP_BUDGET = 1024;
    private static final int MAX_TURNS = 100_000;
    private static final String INDENT = "    ";

    private final int size;
    private final List<String> output = new ArrayList<>();
    private final Labels labels = new Labels();
    private final Map<Integer, Node> nodes = new TreeMap<>();
    private final Map<Integer, Long> wakeAtNanos = new TreeMap<>();
    private final ScriptedClient client = new ScriptedClient(labels, output::add);
    private final Map<String, String> options = new HashMap<>();
    private final Set<String> without = new HashSet<>();
    private CollectorPlan collector = Collectors.PLANS.named("backlink").orElseThrow();
    private ReferencePlan references = new ListingPlan();
    private long heapBytes = 1 << 20;
    private int window = Network.WINDOW;
    private ScriptedNetwork network;
    private long nowNanos = 1;

    public Script(int size) {
        this.size = size;
    }

    public Script collector(String name) {
        collector = Collectors.PLANS.named(name).orElseThrow();
        return this;
    }

    public Script option(String key, String value) {
        options.put(key, value);
        return this;
    }

    public Script references(String name) {
        references = ReferenceProtocols.PLANS.named(name).orElseThrow();
        return this;
    }

    public Script without(String safeguard) {
        without.add(safeguard);
        return this;
    }

    public Script heapBytes(long bytes) {
        heapBytes = bytes;
        return this;
    }

    /** How many operations may wait for one node. */
    public Script window(int operations) {
        window = operations;
        return this;
    }

    /** Plays the commands without looking at what they lead to. It is for building the heap that a test starts from. */
    public Script given(String commands) {
        transcript(commands);
        return this;
    }

    /** Plays the commands, and fails unless exactly the indented lines follow from them. */
    public Script expect(String script) {
        assertThat(transcript(script)).isEqualTo(script);
        return this;
    }

    /** Hands a node one record of any words, as if the node {@code from} had sent it. Returns what follows. */
    public List<String> inject(int from, int to, int kind, long... words) {
        start();
        output.clear();
        Records record = new Records();
        FieldWriter.begin(record, kind).writeAll(words);
        network.inject(nodes.get(from).life(), nodes.get(to).life(), record, nowNanos);
        runUntilIdle();
        return List.copyOf(output);
    }

    public Node node(int number) {
        return nodes.get(number);
    }

    public long id(String label) {
        return labels.id(label);
    }

    /** Adds a line to what follows from the present command. */
    protected void print(String line) {
        output.add(line);
    }

    protected String label(long id) {
        return labels.label(id);
    }

    /** What is shown of a message behind its name. */
    protected String details(Message message) {
        return message.about() == 0 ? "" : " " + label(message.about());
    }

    /** Plays a command that is not an operation of the client. */
    protected void command(String[] words) {
        switch (words[0]) {
            // deliver 1 -> 2 KIND: the oldest message on that link, which must be of that kind.
            // deliver all: every message, oldest first, until none is left for a node that runs.
            case "deliver" -> deliver(words);
            // wait 1500: lets so many milliseconds pass.
            case "wait" -> waitUntil(nowNanos + Long.parseLong(words[1]) * 1_000_000);
            // hurry 1: asks the collector to start what it has put off.
            case "hurry" -> node(words[1]).hurry();
            // gc off, gc on: stops and starts automatic searches on all nodes.
            case "gc" -> nodes.values().forEach(node -> node.setAutomatic(words[1].equals("on")));
            // pause 2, resume 2: the node gets no turns meanwhile, and so falls silent.
            case "pause", "resume" -> network.setPaused(node(words[1]).life(), words[0].equals("pause"));
            // exclude 3 at 1 2: node 3 stops for good, and those nodes are told so.
            case "exclude" -> exclude(words);
            // show 1: a line for each object and proxy of that node.
            case "show" -> show(node(words[1]));
            default -> throw new IllegalArgumentException("unknown command " + words[0]);
        }
    }

    private String transcript(String script) {
        start();
        StringBuilder transcript = new StringBuilder();
        for (String line : script.lines().filter(line -> !line.startsWith(" ")).toList()) {
            output.clear();
            if (!line.isEmpty() && !line.startsWith("#")) {
                play(line, transcript);
            }
            transcript.append(line).append('\n');
            output.forEach(result -> transcript.append(INDENT).append(result).append('\n'));
        }
        return transcript.toString();
    }

    private void play(String line, StringBuilder soFar) {
        try {
            if (Character.isDigit(line.charAt(0))) {
                client.submit(line, nowNanos);
            } else {
                command(line.split(" "));
            }
            runUntilIdle();
            client.commandEnded();
        } catch (RuntimeException e) {
            throw new AssertionError("'" + line + "' has failed after\n" + soFar, e);
        }
    }

    private void start() {
        if (network != null) {
            return;
        }
        network = new ScriptedNetwork(collector, references, window, labels, this::details, output::add);
        NodeTiming timing = NodeTiming.of(SILENCE_NANOS, TIMEOUT_NANOS, STEP_BUDGET);
        for (int number = 1; number <= size; number++) {
            int life = Ids.life(number, 1);
            NodeSettings settings = new NodeSettings(
                    life,
                    size,
                    heapBytes,
                    Allocators.PLANS.named(Allocators.DEFAULT).orElseThrow(),
                    List.of(),
                    TrackingKind.BACKLINKS,
                    collector,
                    options,
                    references,
                    LEASE_NANOS,
                    without,
                    timing,
                    JvmRoom.UNLIMITED);
            Node node = new Node(settings, network.endpoint(life), (event, id, first, second) -> {
                if (event == Event.FREED) {
                    output.add(Ids.node(life) + " frees " + label(id));
                }
            });
            nodes.put(number, node);
            network.add(node);
            client.connect(node);
        }
    }

    private void deliver(String[] words) {
        if (words[1].equals("all")) {
            while (network.deliverOldest(nowNanos)) {
                runUntilIdle();
            }
        } else {
            network.deliver(node(words[1]).life(), node(words[3]).life(), words[4], nowNanos);
        }
    }

    private void exclude(String[] words) {
        int life = node(words[1]).life();
        network.setPaused(life, true);
        for (int i = 3; i < words.length; i++) {
            node(words[i]).membership().merge(Membership.excluded(life));
        }
    }

    private void show(Node node) {
        for (Block block : node.sketch(Integer.MAX_VALUE).getBlocksList()) {
            List<String> facts = new ArrayList<>();
            facts.add(Ids.home(block.getId()) == node.life() ? "object" : "proxy");
            facts.addAll(Collections.nCopies(block.getHandles(), "handle"));
            facts.addAll(Collections.nCopies(block.getPins(), "pin"));
            block.getNamesList().forEach(name -> facts.add("named " + name));
            block.getHoldersList().stream().sorted().forEach(life -> facts.add("held by " + Ids.node(life)));
            if (block.getBalance() != 0) {
                facts.add("balance " + block.getBalance());
            }
            output.add(label(block.getId()) + ": " + String.join(", ", facts));
        }
    }

    private void waitUntil(long endNanos) {
        while (nowNanos < endNanos) {
            nowNanos = Math.min(endNanos, wakeAtNanos.values().stream().reduce(Long.MAX_VALUE, Math::min));
            runUntilIdle();
        }
    }

    private void runUntilIdle() {
        boolean isBusy = true;
        for (int turns = 0; isBusy; turns++) {
            assertThat(turns).as("turns without coming to rest").isLessThan(MAX_TURNS);
            isBusy = false;
            for (Node node : nodes.values()) {
                long dueNanos = network.isPaused(node.life()) ? Long.MAX_VALUE : turn(node);
                wakeAtNanos.put(node.life(), dueNanos);
                isBusy |= dueNanos <= nowNanos;
            }
            isBusy |= network.acknowledge(nowNanos) | client.hasSubmitted();
        }
    }

    private long turn(Node node) {
        node.serve(nowNanos);
        node.work();
        return Math.min(node.flush(), node.routineAtNanos());
    }

    private Node node(String number) {
        return nodes.get(Integer.parseInt(number));
    }
}
