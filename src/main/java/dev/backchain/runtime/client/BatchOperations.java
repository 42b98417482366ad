package dev.backchain.runtime.client;

import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.operation.AccessOperation;
import dev.backchain.protocol.operation.NameOperation;
import dev.backchain.protocol.operation.ObjectOperation;
import dev.backchain.protocol.operation.Operation;
import dev.backchain.protocol.operation.TaggedOperation;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Builds the records of a {@link Batch}, and remembers for each result which life acts and which answers. */
final class BatchOperations {
    /** Takes the operations of one life. */
    interface Receiver {
        void take(int life, Records operations);
    }

    /** Enough for the head, the tag and the fields of most operations. */
    private static final int WORDS_PER_OPERATION = 5;

    private static final int[] NONE = {};

    private final long firstTag;
    private final int expectedSize;
    private int size;
    private int payloadBytes;
    private boolean isWatch;
    private @Nullable String writtenName;

    // In most batches all results have the same actor and answerer. The two arrays stay empty until one differs.
    private int firstActor;
    private int firstAnswerer;
    private int[] actors = NONE;
    private int[] answerers = NONE;

    private int lastLife;
    private @Nullable Records lastRecords;

    /** Null while only one life acts. */
    private @Nullable Int2ObjectMap<Records> recordsByLife;

    BatchOperations(long firstTag, int expectedSize) {
        this.firstTag = firstTag;
        this.expectedSize = Math.max(expectedSize, 1);
    }

    /** Returns the index of its first result. */
    int add(int life, Operation operation) {
        int index = size;
        int answerer = operation.answerer(life);
        if (index == 0) {
            firstActor = life;
            firstAnswerer = answerer;
        } else if (actors.length > 0 || life != firstActor || answerer != firstAnswerer) {
            noteLives(life, answerer, index + operation.results());
        }
        size += operation.results();
        payloadBytes += operation.payloadBytes();
        isWatch |= operation instanceof ObjectOperation.Watch || operation instanceof AccessOperation.AwaitChange;
        if (operation instanceof NameOperation.Bind || operation instanceof NameOperation.Unbind) {
            writtenName = operation.name();
        }
        new TaggedOperation(firstTag + index, operation).writeTo(recordsOf(life, operation.results()));
        return index;
    }

    int size() {
        return size;
    }

    long firstTag() {
        return firstTag;
    }

    int actor(int index) {
        return actors.length == 0 ? firstActor : actors[index];
    }

    int answerer(int index) {
        return answerers.length == 0 ? firstAnswerer : answerers[index];
    }

    boolean hasOneActorAndAnswerer() {
        return size > 0 && answerers.length == 0;
    }

    /** The room that they take in a window. */
    int weight() {
        return isWatch ? 0 : size + payloadBytes / NodeLimits.BYTES_PER_OPERATION;
    }

    /** Whether it waits for an object to be freed or a word to change, which may take for ever. */
    boolean isWatch() {
        return isWatch;
    }

    /** The name that is bound or unbound, if any. */
    @Nullable
    String writtenName() {
        return writtenName;
    }

    void forEachLife(Receiver receiver) {
        if (recordsByLife != null) {
            recordsByLife.int2ObjectEntrySet().forEach(entry -> receiver.take(entry.getIntKey(), entry.getValue()));
        } else if (lastRecords != null) {
            receiver.take(lastLife, lastRecords);
        }
    }

    /** The records belong to the transport from now on. */
    void forgetRecords() {
        recordsByLife = null;
        lastRecords = null;
    }

    private void noteLives(int life, int answerer, int end) {
        if (end > actors.length) {
            int known = actors.length == 0 ? 0 : size;
            actors = Arrays.copyOf(actors, Math.max(expectedSize, 2 * end));
            answerers = Arrays.copyOf(answerers, actors.length);
            Arrays.fill(actors, known, size, firstActor);
            Arrays.fill(answerers, known, size, firstAnswerer);
        }
        Arrays.fill(actors, size, end, life);
        Arrays.fill(answerers, size, end, answerer);
    }

    private Records recordsOf(int life, int resultsPerOperation) {
        if (lastRecords == null) {
            lastRecords = new Records(Math.max(1, expectedSize / resultsPerOperation) * WORDS_PER_OPERATION);
        } else if (life != lastLife) {
            if (recordsByLife == null) {
                recordsByLife = new Int2ObjectLinkedOpenHashMap<>(2);
                recordsByLife.put(lastLife, lastRecords);
            }
            lastRecords = recordsByLife.computeIfAbsent(life, first -> new Records(64));
        }
        lastLife = life;
        return lastRecords;
    }
}
