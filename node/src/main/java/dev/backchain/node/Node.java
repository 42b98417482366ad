package dev.backchain.node;

import dev.backchain.alloc.Allocators;
import dev.backchain.alloc.Arena;
import dev.backchain.dsm.Observer;
import dev.backchain.dsm.Session;
import dev.backchain.dsm.SharedMemory;
import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.FullHeapRecovery;
import dev.backchain.heap.Heap;
import dev.backchain.heap.Space;
import dev.backchain.net.Membership;
import dev.backchain.net.Network;
import dev.backchain.net.PeerLinks;
import dev.backchain.net.Traffic;
import dev.backchain.protocol.Frame;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.wire.Counters;
import dev.backchain.protocol.wire.HeapPage;
import dev.backchain.protocol.wire.Progress;
import dev.backchain.protocol.wire.RecordKind;
import dev.backchain.protocol.wire.SearchStep;
import dev.backchain.protocol.wire.SearchSteps;
import java.util.ArrayDeque;
import java.util.List;

/**
 * One node. Operations, frames and the time go in; results and frames come out. It owns no thread, socket, clock or
 * random source, so an event loop and the simulator drive it alike: in turns of {@link #serve} and {@link #work}, with
 * a {@link #flush} after one or more.
 */
public final class Node {
    /** What a call of {@link #work} did. */
    public enum Work {
        NONE,
        FOR_THE_PROGRAM,
        COLLECTING
    }

    /** A frame whose records for the shared memory, from this one on, wait because the collector had stopped the node. */
    private record PutOff(PeerLinks.Delivery delivery, int firstRecord) {}

    private static final int STEPS_MESSAGE_BYTES = 1 << 20;

    /** What a collector may say of itself and of each block, so that a page of the heap fits into one message. */
    private static final int MOST_STATE_LINES = 100;

    private static final int MOST_LINE_CHARS = 1000;
    private static final int MOST_LABEL_CHARS = 60;

    private final NodeSettings settings;
    private final Network wire;
    private final Membership membership;
    private final PeerLinks links;
    private final Heap heap;
    private final SharedMemory memory;
    private final CollectorContext context;
    private final Collector collector;
    private final FullHeapRecovery relief;
    private Probe probe = Probe.NONE;
    private final ArrayDeque<PutOff> putOff = new ArrayDeque<>(0);
    private final ArrayDeque<SearchStep> untakenSteps = new ArrayDeque<>(0);
    private boolean memoryKnowsPeers = true;
    private int memoryViewVersion;
    private int viewVersion;
    private int silenceVersion;
    private long activity;
    private boolean working;
    private boolean acknowledgeNow;

    public Node(NodeSettings settings, Network wire, Observer observer) {
        this.settings = settings;
        this.wire = wire;
        membership = new Membership(settings.nodes());
        links = new PeerLinks(
                membership.belongTo(settings.life()),
                membership,
                wire,
                settings.pace().silenceNanos());
        Arena arena = new Arena();
        Space space = new Space(
                arena,
                Allocators.create(settings.allocator(), arena, settings.partitionBytes()),
                settings.heapLimitBytes(),
                settings.jvm());
        heap = new Heap(
                settings.life(),
                space,
                settings.collector().tracking(settings.tracking(), settings.collectorOptions()));
        memory = new SharedMemory(
                heap,
                links,
                observer,
                settings.references(),
                settings.leaseNanos(),
                settings.pace().operationNanos(),
                settings.without());
        context = new CollectorContext(
                heap, links, memory, settings.pace(), settings.collectorOptions(), settings.without());
        collector = settings.collector().create(context);
        relief = new FullHeapRecovery(context, collector, memory);
        heap.connect(collector, memory::freeing);
    }

    public int life() {
        return settings.life();
    }

    public void attach(Probe attached) {
        probe = attached;
        if (!attached.equals(Probe.NONE)) {
            context.onGlimpse(() -> attached.glimpsed(this));
        }
    }

    public Probe probe() {
        return probe;
    }

    public Membership membership() {
        return membership;
    }

    public Session open(long id, Session.Client client) {
        return memory.open(id, client);
    }

    /** Queues a frame. Throws {@link ProtocolException} for one that is out of sequence. */
    public void receive(int from, Frame frame, long nowNanos) {
        links.receive(from, frame, nowNanos);
    }

    /** There is a new connection to this life. */
    public void connected(int life) {
        links.connected(life);
    }

    /** Starts some of the clients' operations, and returns whether there were any. */
    public boolean serve(long nowNanos) {
        context.setNowNanos(nowNanos);
        noticePeers();
        working = !isStopped()
                && memory.serve(nowNanos, Math.max(1, settings.pace().stepBudget() / 4), collector);
        if (working) {
            probe.turned(this);
        }
        return working;
    }

    /** Handles one frame, and lets the collector take one step. */
    public Work work() {
        boolean wasStopped = isStopped();
        PutOff late = isStopped() ? null : putOff.poll();
        PeerLinks.Delivery delivery = late != null ? late.delivery : links.take(context.nowNanos());
        boolean collecting = late != null ? catchUp(late) : delivery != null && handle(delivery);
        noticePeers();
        int budget = settings.pace().stepBudget();
        collecting |= !isStopped() && memory.stepBarrier(budget);
        collecting |= context.agenda().run(collector, context.nowNanos());
        collecting |= collector.step(budget);
        collecting |= !isStopped() && relief.step();
        collecting |= !isStopped() && memory.keepTime(context.nowNanos());
        working |= collecting || delivery != null || wasStopped != isStopped();
        activity += working ? 1 : 0;
        if (collecting || delivery != null) {
            probe.turned(this);
        }
        return collecting ? Work.COLLECTING : delivery == null ? Work.NONE : Work.FOR_THE_PROGRAM;
    }

    /** Sends what has gathered. Returns when the next turn is due if nothing comes in; {@code Long.MAX_VALUE}: never. */
    public long flush() {
        long programNanos = Math.min(memory.flush(), relief.wakeAtNanos());
        long linksNanos = links.flush(context.nowNanos(), acknowledgeNow);
        acknowledgeNow = false;
        if (working || hasMail()) {
            return context.nowNanos();
        }
        long collectorNanos = Math.min(collector.wakeAtNanos(), context.agenda().wakeAtNanos());
        return Math.min(Math.min(linksNanos, collectorNanos), isStopped() ? Long.MAX_VALUE : programNanos);
    }

    /** When a turn is due for a routine that never ends, and so does not keep a cluster from being at rest. */
    public long routineAtNanos() {
        return isStopped() ? Long.MAX_VALUE : memory.routineAtNanos();
    }

    /** Whether the collector has stopped the program here. */
    public boolean isStopped() {
        return context.isStopped();
    }

    /** Only meaningful straight after a turn. */
    public Progress.Builder progress(int[] blockedNodes) {
        Progress.Builder progress = Progress.newBuilder()
                .setActivity(activity)
                .setBusy(working
                        || hasMail()
                        || !links.isDelivered()
                        || !collector.isQuiet()
                        || !context.agenda().isEmpty()
                        || !relief.isIdle());
        for (int life : links.silentLives()) {
            progress.addSilent(Ids.node(life)).addSentToSilent(links.framesSent(life));
        }
        for (int life : links.awaitedLives()) {
            progress.addAwaited(Ids.node(life));
        }
        for (int node : blockedNodes) {
            progress.addBlocked(node).addHandledFromBlocked(links.framesHandled(membership.life(node)));
        }
        return progress;
    }

    /** Somebody waits for the cluster to settle. */
    public void hurry() {
        collector.hurry();
        acknowledgeNow = true;
    }

    public void setAutomatic(boolean automatic) {
        context.setAutomatic(automatic);
    }

    public Counters.Builder counters() {
        Counters.Builder counters = Counters.newBuilder()
                .setAllocated(heap.allocatedObjects())
                .setFreed(heap.freedObjects())
                .setLiveBytes(heap.liveBytes())
                .setUsedBytes(heap.space().usedBytes())
                .setPeakBytes(heap.space().peakBytes())
                .setArenaBytes(heap.space().capacityBytes())
                .setProxies(heap.proxies())
                .setRemoteBacklinks(heap.remoteBacklinks().size())
                .setTableEntries(collector.tableEntries());
        memory.report(counters);
        context.report(counters);
        links.traffic().report(counters);
        return counters;
    }

    /** Zeroes the counts of messages and of the collector's work. */
    public void resetCounters() {
        links.traffic().reset();
        context.resetCounters();
    }

    public HeapPage heapPage(int firstRef, int firstItem) {
        return collector.inspect(() -> described(HeapPages.from(firstRef, firstItem, heap, memory)));
    }

    /** Objects and proxies. */
    public long blocks() {
        return HeapPages.blocks(heap);
    }

    /** The whole heap if it has at most so many blocks; otherwise a sample. */
    public HeapPage sketch(int mostBlocks) {
        return collector.inspect(() -> described(HeapPages.sketch(mostBlocks, heap, memory)));
    }

    /** The next steps of the last search that was shown; none after the last. */
    public SearchSteps takeSteps() {
        List<SearchStep> fresh = collector.takeSteps();
        if (!fresh.isEmpty()) {
            untakenSteps.clear();
            untakenSteps.addAll(fresh);
        }
        SearchSteps.Builder steps = SearchSteps.newBuilder();
        for (int bytes = 0; bytes < STEPS_MESSAGE_BYTES && !untakenSteps.isEmpty(); ) {
            bytes += untakenSteps.element().getSerializedSize();
            steps.addSteps(untakenSteps.remove());
        }
        return steps.build();
    }

    /** The id of a block that is neither supported nor a suspect, though the collector promises that; or 0. */
    public long unsupported() {
        int ref = collector.unsupported();
        return ref == 0 ? 0 : heap.id(ref);
    }

    private HeapPage described(HeapPage.Builder page) {
        collector.describe(page);
        collector.state().stream().limit(MOST_STATE_LINES).forEach(line -> page.addState(clip(line, MOST_LINE_CHARS)));
        for (int i = 0; i < page.getBlocksCount(); i++) {
            String state = collector.stateOf(heap.find(page.getBlocks(i).getId()));
            if (!state.isEmpty()) {
                page.getBlocksBuilder(i).setState(clip(state, MOST_LABEL_CHARS));
            }
        }
        return page.build();
    }

    private static String clip(String text, int mostChars) {
        return text.length() <= mostChars ? text : text.substring(0, mostChars - 3) + "...";
    }

    /** Returns whether any of it was the collector's business. */
    private boolean handle(PeerLinks.Delivery delivery) {
        boolean collecting = false;
        int from = delivery.from();
        probe.handling(from, delivery.records());
        boolean puttingOff = false;
        try {
            RecordReader record = delivery.records().reader();
            for (int index = 0; record.next() && !membership.isExcluded(from); index++) {
                collecting |= Traffic.isCollectors(record.kind());
                if (record.kind() >= RecordKind.FIRST_COLLECTOR_KIND_VALUE) {
                    links.traffic().receivedSearchMessage();
                    collector.receive(from, record);
                } else if (isForRelief(record)) {
                    relief.receive(from, record);
                } else if (!isStopped() && putOff.isEmpty()) {
                    memory.receive(from, record);
                } else if (!puttingOff) {
                    puttingOff = true;
                    putOff.add(new PutOff(delivery, index));
                }
            }
        } catch (ProtocolException e) {
            wire.reject(from, e);
        }
        return collecting;
    }

    /** Returns whether any of it was the collector's business. */
    private boolean catchUp(PutOff late) {
        boolean collecting = false;
        int from = late.delivery.from();
        try {
            RecordReader record = late.delivery.records().reader();
            for (int index = 0; record.next() && !membership.isExcluded(from); index++) {
                if (index >= late.firstRecord
                        && record.kind() < RecordKind.FIRST_COLLECTOR_KIND_VALUE
                        && !isForRelief(record)) {
                    collecting |= Traffic.isCollectors(record.kind());
                    memory.receive(from, record);
                }
            }
        } catch (ProtocolException e) {
            wire.reject(from, e);
        }
        return collecting;
    }

    private static boolean isForRelief(RecordReader record) {
        return record.kind() == RecordKind.HURRY_VALUE || record.kind() == RecordKind.HURRIED_VALUE;
    }

    private boolean hasMail() {
        return links.hasMail() || (!isStopped() && !(putOff.isEmpty() && memoryKnowsPeers));
    }

    /** Handlers only note a change of view or silence; it is acted on here, where none of them is half-way. */
    private void noticePeers() {
        if (viewVersion != membership.version() || silenceVersion != links.silenceVersion()) {
            viewVersion = membership.version();
            silenceVersion = links.silenceVersion();
            memoryKnowsPeers = false;
            tellMemoryOfPeers();
            collector.peersChanged();
        }
        tellMemoryOfPeers();
    }

    /** That changes the heap, so it waits while the node is stopped. */
    private void tellMemoryOfPeers() {
        if (memoryKnowsPeers || isStopped()) {
            return;
        }
        memoryKnowsPeers = true;
        if (memoryViewVersion != viewVersion) {
            memoryViewVersion = viewVersion;
            memory.viewChanged();
        }
        memory.peersChanged();
    }
}
