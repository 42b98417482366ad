package dev.backchain.references;

import dev.backchain.dsm.MemoryContext;
import dev.backchain.dsm.references.References;
import dev.backchain.gc.MessageKind;
import dev.backchain.heap.BlockWords;
import dev.backchain.heap.Blocks;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.message.MessageType;
import java.util.List;
import java.util.Map;

/** All that a reference protocol may use. A <em>life</em> is a number that names one incarnation of one node. */
public final class ReferenceContext {
    private final MemoryContext memory;
    private final References references;
    private final List<? extends MessageKind> kinds;
    private final Map<String, String> options;
    private final long leaseNanos;

    /** Internal. For the node. */
    public ReferenceContext(
            MemoryContext memory,
            References references,
            ReferencePlan plan,
            Map<String, String> options,
            long leaseNanos) {
        this.memory = memory;
        this.references = references;
        this.kinds = plan.messageKinds();
        this.options = options;
        this.leaseNanos = leaseNanos;
    }

    /** This node's objects and proxies, to look at. Only the collector frees them. */
    public Blocks blocks() {
        return memory.heap();
    }

    /** This node's life. */
    public int self() {
        return memory.links().self();
    }

    /** The number by which users know the node of this life. */
    public int node(int life) {
        return Ids.node(life);
    }

    /** The life that made the object with this id. */
    public int home(long id) {
        return Ids.home(id);
    }

    /** Whether this life is gone for good. */
    public boolean isExcluded(int life) {
        return memory.links()
                .membership()
                .isExcluded(memory.links().membership().known(life));
    }

    /** Sends a record to the protocol of another life. Records arrive once and in order, unless either life is excluded. */
    public void send(int life, MessageKind kind, long... words) {
        if (kind.ordinal() >= kinds.size() || !kind.equals(kinds.get(kind.ordinal()))) {
            throw new IllegalArgumentException(
                    "the kind " + kind.name() + " is unknown; list it in the plan's messageKinds()");
        }
        if (life == self()) {
            throw new IllegalArgumentException("a protocol cannot send " + kind.name() + " to its own node");
        }
        memory.links()
                .sendWords(
                        memory.links().membership().learn(life),
                        MessageType.FIRST_PROTOCOL_CODE + kind.ordinal(),
                        words);
    }

    /** The count or weight that other nodes have of this block; 0 in a new block. */
    public long balance(int ref) {
        return references.balances().get(ref);
    }

    /** While a block's balance is above 0, it is a root. So the block may be gone once this has lowered it. */
    public void changeBalance(int ref, long change) {
        references.balances().change(ref, change);
    }

    /** Keeps the block alive until {@link #removeRoot}. Reports show such a root as a pin. */
    public void addRoot(int ref) {
        memory.heap().addRoot(ref);
    }

    /** Undoes one {@link #addRoot}. The block may be gone afterwards. */
    public void removeRoot(int ref) {
        memory.heap().removeRoot(ref);
    }

    /** Notes that a life has a proxy for this object. That keeps it alive, unless a collector finds the proxy dead. */
    public void addHolder(int ref, int life) {
        memory.heap().addRemoteBacklink(ref, life);
    }

    /** Undoes {@link #addHolder}. The exclusion barrier does so by itself for an excluded life. */
    public void removeHolder(int ref, int life) {
        memory.heap().removeRemoteBacklink(ref, life);
    }

    /** Makes a table with a word for each block. It lasts as long as the node, so make each once. */
    public BlockWords blockWords() {
        return memory.heap().sideTables().newBlockWords();
    }

    /** What the user gave with {@code --option}. */
    public Map<String, String> options() {
        return options;
    }

    /** False when the user has switched this safeguard off. */
    public boolean keeps(String safeguard) {
        return !memory.without().contains(safeguard);
    }

    /** The value of {@code --lease}. */
    public long leaseNanos() {
        return leaseNanos;
    }

    /** Internal. */
    public MemoryContext memory() {
        return memory;
    }

    /** Internal. */
    public References references() {
        return references;
    }
}
