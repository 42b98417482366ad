package dev.backchain.heap;

import dev.backchain.alloc.Arena;
import dev.backchain.protocol.Ids;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * One node's objects, and its proxies for the objects of other nodes.
 *
 * <p>A {@code ref} is the number of a master pointer. It stays the same when its block moves; 0 is null. The heap
 * frees nothing by itself: it tells its listener what happens, and a collector decides.
 */
public final class Heap implements Blocks {
    /** The end of a walk over referrers. */
    public static final long END = Tracking.END;

    public static final int NO_MARK = -1;

    private final int life;
    private final Space space;
    private final Arena arena;
    private final Tracking tracking;
    private final Layout layout;
    private final ReferrerWalk walk;
    private final BlockExtents extents;
    private final MasterPointers masters = new MasterPointers();
    private final RemoteBacklinks remote = new RemoteBacklinks();
    private final ProxyIndex proxies = new ProxyIndex(this::id);
    private HeapListener listener = new HeapListener() {};
    private IntConsumer beforeFree = ref -> {};
    private @Nullable Semispaces semispaces;
    private @Nullable SideTables sideTables;
    private @Nullable Relocation relocation;
    private int proxyCount;
    private int deadMark = NO_MARK;
    private long allocatedObjects;
    private long freedObjects;
    private long freedProxies;
    private long liveBytes;

    public Heap(int life, Space space, TrackingKind kind) {
        this.life = life;
        this.space = space;
        this.arena = space.arena();
        this.tracking = kind.create(space);
        this.layout = tracking.layout();
        this.walk = new ReferrerWalk(masters, tracking);
        this.extents = new BlockExtents(masters, tracking);
    }

    /** Sets the listener, and an action that cleans up for each block just before it is freed. */
    public void connect(HeapListener listener, IntConsumer beforeFree) {
        this.listener = listener;
        this.beforeFree = beforeFree;
    }

    /** Returns a cleared object with no root yet, or 0 when the heap is full. */
    public int allocate(int slots, int scalarBytes) {
        int ref = allocateBlock(slots, scalarBytes);
        if (ref != 0) {
            allocatedObjects++;
            liveBytes += 8L * slots + scalarBytes;
            listener.created(ref);
        }
        return ref;
    }

    /** Returns a proxy with no root yet, or 0 when the heap is full. */
    public int allocateProxy(long id) {
        int ref = allocateBlock(0, 0);
        if (ref != 0) {
            layout.set(block(ref), Layout.PROXY, true);
            arena.setLong(block(ref) + Layout.PROXY_ID, id);
            proxies.add(id, ref);
            proxyCount++;
            listener.created(ref);
        }
        return ref;
    }

    /** Whether such an object would fit into this heap if it were empty. */
    public boolean couldHold(int slots, int scalarBytes) {
        return layout.blockWords(slots, scalarBytes) * Arena.WORD_BYTES <= space.maxRequestBytes();
    }

    @Override
    public void free(int ref) {
        listener.freeing(ref);
        beforeFree.accept(ref);
        boolean hadId = !isProxy(ref) && !hasMovedHere(ref);
        if (isProxy(ref)) {
            proxies.remove(id(ref), ref);
            freedProxies++;
            proxyCount--;
        } else {
            freedObjects++;
            liveBytes -= requestedBytes(ref);
            for (int entry = remote.first(ref); entry != 0; entry = remote.first(ref)) {
                remote.remove(ref, remote.holder(entry));
            }
        }
        freeBlock(ref, hadId);
    }

    /** Frees a block that is neither an object nor a proxy. */
    void release(int spare) {
        listener.freeing(spare);
        freeBlock(spare, false);
    }

    private void freeBlock(int ref, boolean hadId) {
        if (sideTables != null) {
            sideTables.freeing(ref);
        }
        if (relocation != null) {
            relocation.freeing(ref);
        }
        space.free(layout.start(block(ref)), layout.blockWords(block(ref)));
        masters.release(ref, hadId);
        space.countBlock(-1);
    }

    void countProxies(int change, long liveBytesChange) {
        proxyCount += change;
        liveBytes += liveBytesChange;
    }

    long requestedBytes(int ref) {
        return 8L * slots(ref) + layout.scalarBytes(block(ref));
    }

    public Relocation relocation() {
        if (relocation == null) {
            relocation = new Relocation(this, masters, tracking, proxies);
        }
        return relocation;
    }

    public boolean hasMovedHere(int ref) {
        return relocation != null && relocation.idOf(ref) != 0;
    }

    /** Whether the ref names an object, and not a proxy, a {@linkplain Relocation spare} or nothing. */
    public boolean isObject(int ref) {
        return exists(ref) && !isProxy(ref) && (relocation == null || !relocation.isSpare(ref));
    }

    /** The life that is the home of this block's object, as far as this node knows. */
    public int home(int ref) {
        int told = relocation == null ? 0 : relocation.homeOf(ref);
        return !isProxy(ref) ? life : told != 0 ? told : Ids.home(proxyId(ref));
    }

    @Override
    public void compact() {
        if (semispaces == null) {
            new Compactor(space, masters, tracking).run();
            listener.compacted();
        }
    }

    /** Divides the arena into two spaces, in place of its allocator. The first call must find the heap unused. */
    public Semispaces semispaces() {
        if (semispaces == null) {
            semispaces = new Semispaces(arena, masters, layout);
            space.replaceAllocator(semispaces);
        }
        return semispaces;
    }

    public SideTables sideTables() {
        if (sideTables == null) {
            sideTables = new SideTables(this);
        }
        return sideTables;
    }

    @Override
    public int find(long id) {
        int ref = Ids.master(id);
        boolean isOwn = Ids.home(id) == life
                && exists(ref)
                && masters.generation(ref) == Ids.generation(id)
                && isObject(ref)
                && !hasMovedHere(ref);
        return isOwn ? ref : proxies.find(id);
    }

    @Override
    public long id(int ref) {
        if (isProxy(ref)) {
            return proxyId(ref);
        }
        return relocation != null && hasMovedHere(ref)
                ? relocation.idOf(ref)
                : Ids.id(life, ref, masters.generation(ref));
    }

    @Override
    public int refLimit() {
        return masters.limit();
    }

    @Override
    public boolean exists(int ref) {
        return masters.isTaken(ref);
    }

    @Override
    public boolean isProxy(int ref) {
        return layout.has(block(ref), Layout.PROXY);
    }

    @Override
    public int slots(int ref) {
        return layout.slots(block(ref));
    }

    public int words(int ref) {
        return Layout.scalarWords(layout.scalarBytes(block(ref)));
    }

    /** Internal. */
    public int scalarBytes(int ref) {
        return Math.max(layout.scalarBytes(block(ref)), 0);
    }

    public long word(int ref, int index) {
        return arena.getLong(layout.scalar(block(ref), index));
    }

    public void setWord(int ref, int index, long value) {
        arena.setLong(layout.scalar(block(ref), index), value);
    }

    @Override
    public int slot(int ref, int index) {
        int target = arena.get(layout.slot(block(ref), index));
        return target == 0 ? 0 : layout.master(target);
    }

    /** Points a slot to a target or to 0. Returns false, with nothing changed, when a backpack finds no room. */
    public boolean setSlot(int ref, int index, int target) {
        if (target != 0) {
            listener.storing(ref, target);
        }
        int source = block(ref);
        int slot = layout.slot(source, index);
        int before = arena.get(slot);
        int after = target == 0 ? 0 : block(target);
        if (before == after) {
            return true;
        }
        if (after != 0 && !tracking.reserve(after)) {
            return false;
        }
        if (before != 0) {
            tracking.unlink(slot, before);
        }
        arena.set(slot, after);
        if (after != 0) {
            tracking.link(source, index, after);
        }
        if (sideTables != null) {
            sideTables.slotChanged(ref, index, before == 0 ? 0 : layout.master(before), target);
        }
        if (after != 0) {
            listener.gained(target);
        }
        if (before != 0) {
            listener.lost(layout.master(before));
        }
        return true;
    }

    @Override
    public void clearSlot(int ref, int index) {
        setSlot(ref, index, 0);
    }

    /**
     * Internal. Clears up to {@code max} slots that point to this block, and stops at a referrer that is not dying. Returns
     * how many it cleared.
     */
    public int clearDyingReferrers(int ref, int max) {
        Tracking.Backward backward = backward();
        int block = block(ref);
        int cleared = 0;
        for (; cleared < max; cleared++) {
            long cursor = backward.first(block);
            if (cursor == END || !layout.has(backward.referrer(cursor), Layout.DYING)) {
                break;
            }
            int slot = layout.slot(backward.referrer(cursor), backward.slotIndex(cursor));
            backward.unlink(slot, block);
            arena.set(slot, 0);
        }
        if (cleared > 0) {
            listener.lost(ref);
        }
        return cleared;
    }

    /**
     * Writes a slot without telling the listener, and returns its old target. Only for a heap that does not track
     * referrers.
     */
    public int replaceSlotSilently(int ref, int index, int target) {
        int before = slot(ref, index);
        arena.set(layout.slot(block(ref), index), target == 0 ? 0 : block(target));
        return before;
    }

    /** Only under {@link TrackingKind#SPARE_WORD}. */
    public int spareWord(int ref) {
        return arena.get(block(ref) + Layout.TRACKING);
    }

    public void setSpareWord(int ref, int value) {
        arena.set(block(ref) + Layout.TRACKING, value);
    }

    @Override
    public boolean isHeldRemotely(int ref) {
        return remote.first(ref) != 0;
    }

    /** Handles, names and pins are all roots. */
    public void addRoot(int ref) {
        int block = block(ref);
        arena.set(block + Layout.ROOTS, arena.get(block + Layout.ROOTS) + 1);
        layout.set(block, Layout.ROOT, true);
        listener.gained(ref);
    }

    public void removeRoot(int ref) {
        int block = block(ref);
        int roots = arena.get(block + Layout.ROOTS) - 1;
        arena.set(block + Layout.ROOTS, roots);
        layout.set(block, Layout.ROOT, roots > 0);
        listener.lost(ref);
    }

    @Override
    public boolean isRooted(int ref) {
        return layout.has(block(ref), Layout.ROOT);
    }

    public int roots(int ref) {
        return arena.get(block(ref) + Layout.ROOTS);
    }

    public RemoteBacklinks remoteBacklinks() {
        return remote;
    }

    public void addRemoteBacklink(int ref, int holder) {
        if (remote.add(ref, holder) && sideTables != null) {
            sideTables.holderAdded(ref, holder);
        }
        listener.gained(ref);
    }

    public void removeRemoteBacklink(int ref, int holder) {
        if (sideTables != null && remote.find(ref, holder) != 0) {
            sideTables.holderRemoved(ref, holder);
        }
        if (remote.remove(ref, holder)) {
            listener.released(ref);
        }
    }

    @Override
    public int referrers(int ref) {
        return tracking.count(block(ref));
    }

    /** Whether it has no root, no referrer and no remote backlink. */
    public boolean isUnreferenced(int ref) {
        return !isRooted(ref) && referrers(ref) == 0 && remote.first(ref) == 0;
    }

    /** Whether {@code source} exists, has this slot, and points to {@code target} with it. */
    public boolean pointsTo(int source, int index, int target) {
        return exists(source) && index < slots(source) && slot(source, index) == target;
    }

    /** Whether the block is known to be garbage and is not yet freed. No new reference to it may be made. */
    public boolean isDying(int ref) {
        return layout.has(block(ref), Layout.DYING) || (deadMark != NO_MARK && hasDeadMark(ref));
    }

    /** From now on every object with this mark counts as dying. {@link #NO_MARK} ends that. */
    public void setDeadMark(int mark) {
        deadMark = mark;
    }

    public void setDying(int ref) {
        layout.set(block(ref), Layout.DYING, true);
    }

    /** Whether another node may have a replica. */
    public boolean isReplicated(int ref) {
        return layout.has(block(ref), Layout.REPLICATED);
    }

    public void setReplicated(int ref, boolean replicated) {
        layout.set(block(ref), Layout.REPLICATED, replicated);
    }

    @Override
    public int mark(int ref) {
        return layout.mark(block(ref));
    }

    @Override
    public void setMark(int ref, int mark) {
        layout.setMark(block(ref), mark);
    }

    public ReferrerWalk walk() {
        return walk;
    }

    public BlockExtents extents() {
        return extents;
    }

    public Space space() {
        return space;
    }

    public long allocatedObjects() {
        return allocatedObjects;
    }

    public long freedObjects() {
        return freedObjects;
    }

    /** How many objects and proxies have been freed. */
    public long freedBlocks() {
        return freedObjects + freedProxies;
    }

    /** How many objects and proxies have ever been allocated. */
    public long allocatedBlocks() {
        return objects() + proxyCount + freedBlocks();
    }

    public int proxies() {
        return proxyCount;
    }

    public long objects() {
        return allocatedObjects
                - freedObjects
                + (relocation == null ? 0 : relocation.movedIn() - relocation.movedOut());
    }

    /** The total size of the live objects as it was requested, without headers or rounding. */
    public long liveBytes() {
        return liveBytes;
    }

    public Prefetcher prefetcher() {
        return new Prefetcher(arena, masters, tracking);
    }

    private boolean hasDeadMark(int ref) {
        return mark(ref) == deadMark && !isProxy(ref);
    }

    private long proxyId(int ref) {
        return arena.getLong(block(ref) + Layout.PROXY_ID);
    }

    private int block(int ref) {
        return masters.address(ref);
    }

    private Tracking.Backward backward() {
        return (Tracking.Backward) tracking;
    }

    int allocateBlock(int slots, int scalarBytes) {
        long words = layout.blockWords(slots, scalarBytes);
        boolean hasMaster = !masters.isFull() && space.allowsBlocks(masters.limitAfterTaking());
        int start = hasMaster ? space.allocate(words) : Space.FULL;
        if (start == Space.FULL) {
            return 0;
        }
        arena.clear(start, (int) words);
        space.countBlock(1);
        int ref = masters.take();
        masters.setAddress(ref, layout.format(start, ref, slots, scalarBytes));
        return ref;
    }
}
