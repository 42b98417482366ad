package dev.backchain.check;

import dev.backchain.check.Finding.Kind;
import dev.backchain.gc.CollectorPlan.Promise;
import dev.backchain.protocol.Cells;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Status;
import it.unimi.dsi.fastutil.ints.Int2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongLinkedOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What the checker knows of a cluster's settings.
 *
 * @param ordered whether all nodes' events come in their true order
 * @param simulated whether time is virtual; only then is it judged how long anything takes
 * @param local whether the collector promises to leave alone the nodes that a fault does not concern
 * @param latencyNanos of the slowest configured link; {@code Long.MAX_VALUE} if one loses frames
 * @param heapBytes the smallest heap; 0 if an allocator may refuse an object while there is room
 */
public record Terms(
        boolean ordered,
        boolean simulated,
        boolean local,
        long silenceNanos,
        long timeoutNanos,
        long latencyNanos,
        long heapBytes,
        LongSupplier clock) {}
