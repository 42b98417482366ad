package dev.backchain;

import dev.backchain.gc.CollectorPlan;
import dev.backchain.gc.MessageKind;
import dev.backchain.net.Network;
import dev.backchain.node.Node;
import dev.backchain.protocol.FieldWriter;
import dev.backchain.protocol.Frame;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.message.Message;
import dev.backchain.protocol.message.MessageType;
import dev.backchain.protocol.message.MessageTypes;
import dev.backchain.references.ReferencePlan;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Takes the nodes' frames apart, and keeps each message until a {@link Script} delivers it. A frame is acknowledged once all
 * its messages are delivered.
 */
final class ScriptedNetwork {
    private record Link(int from, int to) {}

    private record InFlight(Link link, long frame, String kind, Records record) {}

    /** The sequence numbers of one direction. */
    private static final class Numbers {
        long sent;
        long acknowledged;
        long delivered;
    }

    private final Map<Integer, MessageType<?>> types = new HashMap<>();
    private final List<? extends MessageKind> collectorKinds;
    private final List<? extends MessageKind> protocolKinds;
    private final int window;
    private final Labels labels;
    private final Function<Message, String> details;
    private final Consumer<String> output;
    private final Map<Integer, Node> nodes = new HashMap<>();
    private final Map<Link, Numbers> links = new LinkedHashMap<>();
    private final List<InFlight> inFlight = new ArrayList<>();
    private final Set<Integer> paused = new HashSet<>();

    ScriptedNetwork(
            CollectorPlan collector,
            ReferencePlan references,
            int window,
            Labels labels,
            Function<Message, String> details,
            Consumer<String> output) {
        this.collectorKinds = collector.messageKinds();
        this.protocolKinds = references.messageKinds();
        this.window = window;
        this.labels = labels;
        this.details = details;
        this.output = output;
        MessageTypes.all().forEach(type -> types.put(type.code(), type));
        for (MessageKind kind : collectorKinds) {
            if (kind instanceof MessageType<?> type) {
                types.put(type.code(), type);
            }
        }
    }

    void add(Node node) {
        nodes.put(node.life(), node);
    }

    Network endpoint(int life) {
        return new Network() {
            @Override
            public void send(int to, Frame frame) {
                take(new Link(life, to), frame);
            }

            @Override
            public int window() {
                return window;
            }

            @Override
            public void reject(int from, ProtocolException cause) {
                output.accept(Ids.node(life) + " rejects " + Ids.node(from) + ": " + cause.getMessage());
            }
        };
    }

    void setPaused(int life, boolean isPaused) {
        if (isPaused) {
            paused.add(life);
        } else {
            paused.remove(life);
        }
    }

    boolean isPaused(int life) {
        return paused.contains(life);
    }

    void deliver(int from, int to, String kind, long nowNanos) {
        InFlight next = oldest(message -> message.link.equals(new Link(from, to)));
        if (next == null || !next.kind.equals(kind)) {
            throw new IllegalStateException("the next message on that link is " + (next == null ? "none" : next.kind));
        }
        deliver(next, nowNanos);
    }

    /** Returns whether there was any message for a node that runs. */
    boolean deliverOldest(long nowNanos) {
        InFlight next = oldest(message -> !isPaused(message.link.to));
        if (next != null) {
            deliver(next, nowNanos);
        }
        return next != null;
    }

    void inject(int from, int to, Records record, long nowNanos) {
        nodes.get(to).receive(from, new Frame(++numbers(new Link(from, to)).delivered, 0, record), nowNanos);
    }

    /** Tells each sender which of its frames have been delivered. Returns whether there was anything to tell. */
    boolean acknowledge(long nowNanos) {
        boolean hasTold = false;
        for (Link link : List.copyOf(links.keySet())) {
            Numbers numbers = links.get(link);
            InFlight next = oldest(message -> message.link.equals(link));
            long done = next == null ? numbers.sent : next.frame - 1;
            if (done > numbers.acknowledged && !isPaused(link.to) && !isPaused(link.from)) {
                numbers.acknowledged = done;
                nodes.get(link.from).receive(link.to, new Frame(0, done, new Records()), nowNanos);
                hasTold = true;
            }
        }
        return hasTold;
    }

    private void take(Link link, Frame frame) {
        Numbers numbers = numbers(link);
        numbers.sent = Math.max(numbers.sent, frame.sequence());
        for (RecordReader record = frame.records().reader(); record.next(); ) {
            MessageType<?> type = types.get(record.kind());
            if (type == null) {
                takeBareWords(link, frame.sequence(), record);
                continue;
            }
            for (Message message : type.readAll(record)) {
                Records alone = new Records();
                message.write(FieldWriter.begin(alone, type.code()));
                add(new InFlight(link, frame.sequence(), type.name(), alone), details.apply(message));
            }
        }
    }

    private void takeBareWords(Link link, long frame, RecordReader record) {
        List<? extends MessageKind> kinds =
                record.kind() < MessageType.FIRST_COLLECTOR_CODE ? protocolKinds : collectorKinds;
        MessageKind kind = MessageKind.of(record, kinds);
        Records alone = new Records();
        FieldWriter.begin(alone, record.kind())
                .writeAll(IntStream.range(0, record.count())
                        .mapToLong(record::word)
                        .toArray());
        add(
                new InFlight(link, frame, kind.name(), alone),
                kind.saying().contains("@") ? " " + labels.label(record.word(0)) : "");
    }

    private void add(InFlight message, String shown) {
        inFlight.add(message);
        output.accept(Ids.node(message.link.from) + " -> " + Ids.node(message.link.to) + " " + message.kind + shown);
    }

    private void deliver(InFlight message, long nowNanos) {
        inFlight.remove(message);
        inject(message.link.from, message.link.to, message.record, nowNanos);
    }

    private InFlight oldest(Predicate<InFlight> wanted) {
        return inFlight.stream().filter(wanted).findFirst().orElse(null);
    }

    private Numbers numbers(Link link) {
        return links.computeIfAbsent(link, first -> new Numbers());
    }
}
