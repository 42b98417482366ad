package dev.backchain.dsm.access;

import dev.backchain.dsm.MemoryContext;
import dev.backchain.heap.Heap;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Status;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectRBTreeMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectSortedMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The callers that wait for a word of one of this node's objects to change. They keep nothing alive. */
public final class WordWatches {
    /** It is also the caller of the load that takes the first look at the word. */
    private final class Watch implements Caller {
        final Caller caller;
        final int ref;
        final int word;
        final long from;

        /** Until the first look, the word may still show a value that the caller's own earlier write will replace. */
        boolean hasLooked;

        Watch(Caller caller, int ref, int word, long from) {
            this.caller = caller;
            this.ref = ref;
            this.word = word;
            this.from = from;
        }

        @Override
        public void answer(Status status, long value, int none) {
            hasLooked = true;
            if (value != from) {
                end(this, Status.OK, value);
            }
        }
    }

    private final Heap heap;
    private final PeerLinks links;
    private final Map<Caller, Watch> byCaller = new LinkedHashMap<>();

    /** By ref, and then by word. */
    private final Int2ObjectMap<Int2ObjectSortedMap<Set<Watch>>> byObject = new Int2ObjectOpenHashMap<>(0);

    public WordWatches(MemoryContext context) {
        this.heap = context.heap();
        this.links = context.links();
    }

    /** Answers the caller with {@link Status#REFUSED}, unless it has been answered. */
    public void stop(Caller caller) {
        Watch watch = byCaller.get(caller);
        if (watch != null) {
            end(watch, Status.REFUSED, 0);
        }
    }

    public void freeing(int ref) {
        if (!byObject.isEmpty()) {
            watchesOf(ref, 0, Integer.MAX_VALUE).forEach(watch -> end(watch, Status.FREED, 0));
        }
    }

    /** The object has moved. Each caller gets a reference to it, with which to ask the new home. */
    public void movedAway(int ref) {
        if (!byObject.isEmpty()) {
            watchesOf(ref, 0, Integer.MAX_VALUE).forEach(watch -> {
                remove(watch);
                watch.caller.answer(Status.OK, heap.id(ref), ref);
            });
        }
    }

    /** Forgets the watches of excluded nodes. */
    public void viewChanged() {
        for (Caller caller : List.copyOf(byCaller.keySet())) {
            if (caller instanceof RemoteCaller remote && links.membership().isExcluded(remote.life())) {
                stop(caller);
            }
        }
    }

    /** The result must be answered with the word's value, as a load is. */
    Caller add(Caller caller, int ref, int word, long from) {
        Watch watch = new Watch(caller, ref, word, from);
        if (byCaller.putIfAbsent(caller, watch) != null) {
            throw new ProtocolException("one request waits for two changes");
        }
        byObject.computeIfAbsent(ref, first -> new Int2ObjectRBTreeMap<>())
                .computeIfAbsent(word, first -> new LinkedHashSet<>())
                .add(watch);
        return watch;
    }

    /** The words from {@code firstWord} up to {@code endWord} have been written. */
    void written(int ref, int firstWord, int endWord) {
        if (byObject.isEmpty()) {
            return;
        }
        for (Watch watch : watchesOf(ref, firstWord, endWord)) {
            long value = heap.word(ref, watch.word);
            if (watch.hasLooked && value != watch.from) {
                end(watch, Status.OK, value);
            }
        }
    }

    private List<Watch> watchesOf(int ref, int firstWord, int endWord) {
        Int2ObjectSortedMap<Set<Watch>> byWord = byObject.get(ref);
        return byWord == null
                ? List.of()
                : byWord.subMap(firstWord, endWord).values().stream()
                        .flatMap(Set::stream)
                        .toList();
    }

    private void end(Watch watch, Status status, long value) {
        if (remove(watch)) {
            watch.caller.answer(status, value, 0);
        }
    }

    /** Returns false if it has ended before. */
    private boolean remove(Watch watch) {
        if (!byCaller.remove(watch.caller, watch)) {
            return false;
        }
        Int2ObjectSortedMap<Set<Watch>> byWord = byObject.get(watch.ref);
        byWord.get(watch.word).remove(watch);
        if (byWord.get(watch.word).isEmpty()) {
            byWord.remove(watch.word);
        }
        if (byWord.isEmpty()) {
            byObject.remove(watch.ref);
        }
        return true;
    }
}
