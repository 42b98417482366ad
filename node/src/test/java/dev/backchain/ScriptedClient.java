package dev.backchain;

import dev.backchain.dsm.session.Session;
import dev.backchain.node.Node;
import dev.backchain.protocol.Cell;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.AccessOperation;
import dev.backchain.protocol.operation.NameOperation;
import dev.backchain.protocol.operation.NodeOperation;
import dev.backchain.protocol.operation.Notice;
import dev.backchain.protocol.operation.ObjectOperation;
import dev.backchain.protocol.operation.Operation;
import dev.backchain.protocol.operation.Reply;
import dev.backchain.protocol.operation.ResultRun;
import dev.backchain.protocol.operation.TaggedOperation;
import java.util.ArrayDeque;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The client of a {@link Script}, with a session on every node. It plays lines such as {@code 1: set a 0 b}, and prints each
 * result, except for a plain success that comes at once.
 */
final class ScriptedClient {
    private static final long SESSION = 7;

    /** An operation that has no result yet. */
    private record Call(String line, String[] words) {}

    private final Labels labels;
    private final Consumer<String> output;
    private final Map<Integer, Session> sessions = new HashMap<>();
    private final Map<Long, Call> calls = new HashMap<>();

    /** By node and label, such as "2 a". */
    private final Map<String, ArrayDeque<Integer>> handles = new HashMap<>();

    private long lastTag;
    private long tagOfThisCommand;
    private long nowNanos;
    private boolean hasSubmitted;

    ScriptedClient(Labels labels, Consumer<String> output) {
        this.labels = labels;
        this.output = output;
    }

    void connect(Node node) {
        int number = Ids.node(node.life());
        sessions.put(number, node.open(SESSION, new Session.Client() {
            @Override
            public void accept(Records replies) {
                for (RecordReader record = replies.reader(); record.next(); ) {
                    take(number, Reply.read(record));
                }
            }

            @Override
            public void expelled(ProtocolException cause) {
                output.accept(number + " expels the client: " + cause.getMessage());
            }
        }));
    }

    void submit(String line, long nowNanos) {
        this.nowNanos = nowNanos;
        String[] words = line.split(":? ");
        int node = Integer.parseInt(words[0]);
        if (words[1].equals("disconnect")) {
            sessions.get(node).close();
            return;
        }
        // Tags leave a gap, so that each result has a record of its own.
        tagOfThisCommand = lastTag += 2;
        calls.put(lastTag, new Call(line, words));
        send(node, new TaggedOperation(lastTag, operation(node, words)));
    }

    void commandEnded() {
        tagOfThisCommand = 0;
    }

    /** Whether anything has been sent to a node since the last call. */
    boolean hasSubmitted() {
        boolean has = hasSubmitted;
        hasSubmitted = false;
        return has;
    }

    private Operation operation(int node, String[] words) {
        return switch (words[1]) {
            // new a [SLOTS [BYTES]]
            case "new" -> new ObjectOperation.Allocate(number(words, 3, 2), number(words, 4, 8));
            // send a NODE
            case "send" -> new ObjectOperation.Send(handle(node, words[2]), Ids.life(number(words, 3, 0), 1));
            case "drop" -> new ObjectOperation.Drop(held(node, words[2]).remove());
            // acquire a, at its home; search a; watch a
            case "acquire" -> new ObjectOperation.Acquire(labels.id(words[2]));
            case "search" -> new NodeOperation.Search(labels.id(words[2]));
            case "watch" -> new ObjectOperation.Watch(labels.id(words[2]));
            // get a SLOT; set a SLOT b|null; swap a SLOT EXPECTED NEW
            case "get" -> new AccessOperation.Load(handle(node, words[2]), slot(words));
            case "set" -> new AccessOperation.Store(handle(node, words[2]), slot(words), handle(node, words[4]));
            case "swap" ->
                new AccessOperation.Compare(
                        handle(node, words[2]), slot(words), handle(node, words[5]), labels.id(words[4]));
            // These use the first word: read a; write a VALUE; add a DELTA
            case "read" -> new AccessOperation.Load(handle(node, words[2]), Cell.word(0));
            case "write" -> new AccessOperation.Store(handle(node, words[2]), Cell.word(0), number(words, 3, 0));
            case "add" -> new AccessOperation.Add(handle(node, words[2]), Cell.word(0), number(words, 3, 0));
            // bind NAME a; unbind NAME; lookup NAME
            case "bind" -> new NameOperation.Bind(handle(node, words[3]), words[2], lastTag);
            case "unbind" -> new NameOperation.Unbind(words[2], lastTag);
            case "lookup" -> new NameOperation.Lookup(words[2]);
            default -> throw new IllegalArgumentException("unknown operation " + words[1]);
        };
    }

    private void take(int node, Reply reply) {
        if (reply instanceof Notice.DropsWanted wanted) {
            send(node, new TaggedOperation(TaggedOperation.NO_RESULT, new NodeOperation.DropsSent(wanted.number())));
        } else if (reply instanceof ResultRun result) {
            Call call = calls.get(result.firstTag());
            long value = result.values()[0];
            if (call.words[1].equals("new") && result.status() == Status.OK) {
                labels.put(call.words[2], value);
            }
            if (result.handles()[0] != 0) {
                held(node, labels.label(value)).add(result.handles()[0]);
            }
            String shown = show(call.words[1], result.status(), value);
            if (!shown.equals("ok") || result.firstTag() != tagOfThisCommand) {
                output.accept(call.line + " = " + shown);
            }
        }
    }

    private String show(String verb, Status status, long value) {
        if (status != Status.OK) {
            return status.name().toLowerCase(Locale.ROOT).replace('_', '-');
        }
        return switch (verb) {
            case "get", "swap", "lookup" -> labels.label(value);
            case "read", "add" -> Long.toString(value);
            default -> "ok";
        };
    }

    private void send(int node, TaggedOperation operation) {
        sessions.get(node).submit(operation.writeTo(new Records()), nowNanos);
        hasSubmitted = true;
    }

    private int handle(int node, String label) {
        return label.equals("null") ? 0 : held(node, label).element();
    }

    private ArrayDeque<Integer> held(int node, String label) {
        return handles.computeIfAbsent(node + " " + label, first -> new ArrayDeque<>());
    }

    private static Cell slot(String[] words) {
        return Cell.slot(number(words, 3, 0));
    }

    private static int number(String[] words, int index, int otherwise) {
        return index < words.length ? Integer.parseInt(words[index]) : otherwise;
    }
}
