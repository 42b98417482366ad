package dev.backchain.gc;

import dev.backchain.dsm.MemoryOperations;
import dev.backchain.heap.BlockWords;
import dev.backchain.heap.Blocks;
import dev.backchain.heap.Heap;
import dev.backchain.heap.PointerListener;
import dev.backchain.heap.PointerWords;
import dev.backchain.heap.RemoteBacklinks;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.message.MessageType;
import dev.backchain.protocol.wire.Counters;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * All that a collector may use: its own node's heap and links, the time, and its settings. A <em>life</em> is a number
 * that names one incarnation of one node.
 */
public final class CollectorContext {
    /** The lowest kind of record that a collector may send. */
    public static final int FIRST_KIND = MessageType.FIRST_COLLECTOR_CODE;

    /** The highest. */
    public static final int LAST_KIND = 255;

    private final Heap heap;
    private final PeerLinks links;
    private final MemoryOperations memory;
    private final NodeTiming timing;
    private final Map<String, String> options;
    private final Set<String> without;
    private final DeferredWork deferred;
    private final WeakGuard weakGuard;
    private long nowNanos;
    private boolean automatic = true;
    private boolean stopped;
    private long visited;
    private long invalidations;
    private long passes;
    private long revived;
    private @Nullable Runnable showProgress;

    /** Internal. For the node. */
    public CollectorContext(
            Heap heap,
            PeerLinks links,
            MemoryOperations memory,
            NodeTiming timing,
            Map<String, String> options,
            Set<String> without) {
        this.heap = heap;
        this.links = links;
        this.memory = memory;
        this.timing = timing;
        this.options = options;
        this.without = without;
        this.weakGuard = new WeakGuard(this, memory.weakTable());
        this.deferred = new DeferredWork(links.self());
    }

    /** This node's objects and proxies. */
    public Blocks blocks() {
        return heap;
    }

    /** This node's life. */
    public int self() {
        return links.self();
    }

    /** The lives of all other nodes that are not excluded, by node. */
    public int[] peers() {
        return links.membership().others(links.self()).toIntArray();
    }

    /** The number by which users know the node of this life. */
    public int node(int life) {
        return Ids.node(life);
    }

    /** The life that made the object with this id. */
    public int home(long id) {
        return Ids.home(id);
    }

    /** Whether this life has left what was sent to it unacknowledged for too long. It may still hold references. */
    public boolean isSilent(int life) {
        return links.isSilent(life);
    }

    /** How long a peer may leave a record unacknowledged before it is silent. A collector's patience should scale with it. */
    public long silenceNanos() {
        return timing.silenceNanos();
    }

    /** Whether this life is gone for good. Its objects are lost, and nothing more is heard from it. */
    public boolean isExcluded(int life) {
        return links.membership().isExcluded(links.membership().known(life));
    }

    /**
     * A number for what this node knows of exclusions and restarts. It starts at 0, rises with each, and is the same on
     * nodes that know the same, as all do once they can talk.
     */
    public long view() {
        return links.membership().viewNumber();
    }

    /** The lives that have a proxy for this object. */
    public int[] holders(int ref) {
        RemoteBacklinks remote = heap.remoteBacklinks();
        IntArrayList lives = new IntArrayList(2);
        for (int entry = remote.first(ref); entry != 0; entry = remote.next(entry)) {
            lives.add(remote.holder(entry));
        }
        return lives.toIntArray();
    }

    /** Whether this life has a proxy for the object. */
    public boolean isHolder(int ref, int life) {
        return heap.remoteBacklinks().find(ref, life) != 0;
    }

    /** From now on the listener hears of each pointer and holder that comes or goes. */
    public void listen(PointerListener listener) {
        heap.sideTables().add(listener);
    }

    /** Makes a table with a word for each block. It lasts as long as the node, so make each once. */
    public BlockWords blockWords() {
        return heap.sideTables().newBlockWords();
    }

    /** The same, with a word for each pointer and each holder. */
    public PointerWords pointerWords() {
        return heap.sideTables().newPointerWords();
    }

    /**
     * Sends a record to the collector of a life. Records arrive once and in order, unless either is excluded. One to this
     * very node arrives in a later turn, and is not counted as a message.
     */
    public void send(int life, int kind, long... words) {
        if (kind < FIRST_KIND || kind > LAST_KIND) {
            throw new IllegalArgumentException("a record has a kind from " + FIRST_KIND + " to " + LAST_KIND);
        }
        if (life == self()) {
            deferred.send(kind, words);
        } else {
            links.sendWords(links.membership().known(life), kind, words);
        }
    }

    /** The same, for a kind with a name. */
    public void send(int life, MessageKind kind, long... words) {
        send(life, FIRST_KIND + kind.ordinal(), words);
    }

    /**
     * Sends a record that is answered before long. Until {@link #answered} the peer is probed, so that it falls
     * silent even if it dies after acknowledging the question.
     */
    public void ask(int life, MessageKind kind, long... words) {
        send(life, kind, words);
        if (life != self()) {
            links.expectAnswer(life);
        }
    }

    /** Call once for each {@link #ask}, when its answer comes. */
    public void answered(int life) {
        links.answered(life);
    }

    /** The helper with which a collector that decides across nodes supports weak references. */
    public WeakGuard weakGuard() {
        return weakGuard;
    }

    /** Makes a timer, which is not yet set. It lasts as long as the node, so make each once. */
    public Timer timer(Runnable action) {
        return deferred.timer(action);
    }

    /** Internal. For the node. */
    public DeferredWork deferred() {
        return deferred;
    }

    /**
     * Stops the program on this node, or lets it go on. A stopped node handles collectors' records only, and keeps all
     * others for later. Its heap does not change, but for the handles of a client that goes away.
     */
    public void setStopped(boolean stopped) {
        this.stopped = stopped;
    }

    /** Whether the program on this node is stopped. */
    public boolean isStopped() {
        return stopped;
    }

    /** Internal. All of the heap. */
    public Heap heap() {
        return heap;
    }

    /** Internal. */
    public PeerLinks links() {
        return links;
    }

    /** Internal. */
    public NodeTiming timing() {
        return timing;
    }

    /** What the user gave with {@code --option}. */
    public Map<String, String> options() {
        return options;
    }

    /** False when the user has switched this safeguard off. */
    public boolean keeps(String safeguard) {
        return !without.contains(safeguard);
    }

    /** The time of this turn; virtual under the simulator. */
    public long nowNanos() {
        return nowNanos;
    }

    /** False after {@code gc off}: start no search or marking unasked. */
    public boolean isAutomatic() {
        return automatic;
    }

    /** Internal. How many operations the node has worked on. */
    public long mutations() {
        return memory.mutations();
    }

    /** Whether excluded nodes hold nothing here any more. */
    public boolean isBarrierOver() {
        return memory.isBarrierOver();
    }

    /** Internal. Whether the block has a root other than pins. It walks all handles and names. */
    public boolean hasHandleOrName(int ref) {
        return memory.hasHandleOrName(ref);
    }

    /** Counts an object or proxy that a search, a marker or a sweep has examined. */
    public void visit() {
        visited++;
    }

    /** Internal. Lets a report look at the heap and the tables in the middle of a step. Call only where both are in order. */
    public void showProgress() {
        if (showProgress != null) {
            showProgress.run();
        }
    }

    /** Internal. For the node. */
    public void onProgress(Runnable look) {
        showProgress = look;
    }

    /** Counts a search or a marking that this node has started. */
    public void countPass() {
        passes++;
    }

    /** Declares an object garbage before it is freed. From now on no program can take it up. */
    public void condemn(int ref) {
        heap.setDying(ref);
        memory.condemned(ref);
    }

    /** Whether it has been condemned, or claimed by a {@link Reclaimer}. */
    public boolean isCondemned(int ref) {
        return heap.isDying(ref);
    }

    /** Must follow a write of the collector's own to a live object, which in shared memory costs its replicas. */
    public void wroteTo(int ref) {
        invalidations += memory.invalidateReplicas(ref);
    }

    /** Internal. Reports that a program took up an object that had been proved dead, as only a faulty trace can. */
    public void revived(long id) {
        revived = id;
    }

    /** Internal. For the node. */
    public void setNowNanos(long nowNanos) {
        this.nowNanos = nowNanos;
    }

    /** Internal. For the node. */
    public void setAutomatic(boolean automatic) {
        this.automatic = automatic;
    }

    /** Internal. For the node. */
    public void report(Counters.Builder counters) {
        counters.setVisited(visited)
                .setInvalidations(invalidations)
                .setPasses(passes)
                .setRevived(revived);
    }

    /** Internal. For the node. */
    public void resetCounters() {
        visited = 0;
        invalidations = 0;
        passes = 0;
    }

    /** Internal. The visits so far. */
    public long visited() {
        return visited;
    }
}
