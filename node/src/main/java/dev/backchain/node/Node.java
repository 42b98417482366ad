package dev.backchain.node;

import dev.backchain.alloc.AllocatorSettings;
import dev.backchain.alloc.Allocators;
import dev.backchain.alloc.Arena;
import dev.backchain.alloc.ArenaMemory;
import dev.backchain.dsm.Observer;
import dev.backchain.dsm.session.Session;
import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.FullHeapRecovery;
import dev.backchain.heap.Heap;
import dev.backchain.heap.Space;
import dev.backchain.net.Membership;
import dev.backchain.net.Network;
import dev.backchain.net.PeerLinks;
import dev.backchain.plugin.PlugInCode;
import dev.backchain.protocol.Frame;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import dev.backchain.protocol.message.MessageDispatcher;
import dev.backchain.protocol.message.MessageFamily;
import dev.backchain.protocol.message.MessageType;
import dev.backchain.protocol.message.MessageTypes;
import dev.backchain.protocol.wire.Counters;
import dev.backchain.protocol.wire.HeapPage;
import dev.backchain.protocol.wire.Progress;
import dev.backchain.protocol.wire.SearchStep;
import dev.backchain.protocol.wire.SearchSteps;
import java.util.ArrayDeque;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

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
    private record Postponed(PeerLinks.Delivery delivery, int firstRecord) {}

    private static final int STEPS_MESSAGE_BYTES = 1 << 20;

    /** What a collector may say of itself and of each block, so that a page of the heap fits into one message. */
    private static final int MOST_STATE_LINES = 100;

    private static final int MOST_LINE_CHARS = 1000;
    private static final int MOST_LABEL_CHARS = 60;

    private final NodeSettings settings;
    private final Network network;
    private final Membership membership;
    private final PeerLinks links;
    private final Heap heap;
    private final SharedMemory memory;
    private final CollectorContext context;
    private final Collector collector;
    private final FullHeapRecovery recovery;
    /** The messages that are not the collector's own, and that even a stopped node handles. */
    private final MessageDispatcher promptMessages = new MessageDispatcher();

    private final PlugInCode plugIns = new PlugInCode();
    private Probe probe = Probe.NONE;
    private final ArrayDeque<Postponed> postponed = new ArrayDeque<>(0);
    private final ArrayDeque<SearchStep> unreadSteps = new ArrayDeque<>(0);
    private boolean memoryKnowsPeers = true;
    private int memoryViewVersion;
    private int viewVersion;
    private int silenceVersion;
    private long activity;
    private boolean working;

    /** False if the last turn dealt with all that it was given, and the collector then found nothing to do. */
    private boolean mayHaveMoreWork;

    private boolean acknowledgeNow;

    public Node(NodeSettings settings, Network network, Observer observer) {
        this.settings = settings;
        this.network = network;
        membership = new Membership(settings.nodes());
        links = new PeerLinks(
                membership.belongTo(settings.life()),
                membership,
                network,
                settings.timing().silenceNanos());
        Arena arena = new Arena();
        Space space = new Space(
                arena,
                Allocators.create(
                        settings.allocator(),
                        new ArenaMemory(arena),
                        new AllocatorSettings(settings.partitionBytes(), settings.options(), settings.without())),
                settings.heapLimitBytes(),
                settings.jvm());
        heap = new Heap(settings.life(), space, settings.collector().tracking(settings.tracking(), settings.options()));
        plugIns.add(collectorName(), settings.collector());
        plugIns.add(protocolName(), settings.references());
        memory = create(() -> new SharedMemory(settings, heap, links, observer));
        context = new CollectorContext(heap, links, memory, settings.timing(), settings.options(), settings.without());
        collector = create(() -> settings.collector().create(context));
        plugIns.add(collectorName(), collector);
        plugIns.add(protocolName(), memory.references().protocol());
        recovery = new FullHeapRecovery(context, collector, memory.retries(), memory.pendingCloses(), promptMessages);
        context.weakGuard().register(promptMessages);
        memory.connect(collector, context.weakGuard()::defers);
        heap.connect(collector, memory::freeing);
    }

    public int life() {
        return settings.life();
    }

    public void attach(Probe attached) {
        probe = attached;
        if (!attached.equals(Probe.NONE)) {
            context.onProgress(() -> attached.progressed(this));
        }
    }

    public Probe probe() {
        return probe;
    }

    public Membership membership() {
        return membership;
    }

    /** Says which collector or reference protocol has thrown. */
    public PlugInCode plugIns() {
        return plugIns;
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
                && memory.serve(nowNanos, Math.max(1, settings.timing().stepBudget() / 4));
        if (working) {
            probe.turned(this);
        }
        return working;
    }

    /** Handles one frame, and lets the collector take one step. */
    public Work work() {
        boolean wasStopped = isStopped();
        Postponed late = isStopped() ? null : postponed.poll();
        PeerLinks.Delivery delivery = late != null ? late.delivery : links.take(context.nowNanos());
        boolean collecting = delivery != null && handle(delivery, late);
        noticePeers();
        int budget = settings.timing().stepBudget();
        boolean stepped = !isStopped() && memory.step(budget);
        stepped |= context.deferred().run(collector, context.nowNanos());
        stepped |= collector.step(budget);
        stepped |= !isStopped() && context.weakGuard().step();
        stepped |= !isStopped() && recovery.step();
        stepped |= !isStopped() && memory.references().protocol().tick(context.nowNanos());
        collecting |= stepped;
        working |= collecting || delivery != null || wasStopped != isStopped();
        mayHaveMoreWork = stepped
                || wasStopped != isStopped()
                || (working && (memory.hasQueuedOperations() || !recovery.isIdle()));
        activity += working ? 1 : 0;
        if (collecting || delivery != null) {
            probe.turned(this);
        }
        return collecting ? Work.COLLECTING : delivery == null ? Work.NONE : Work.FOR_THE_PROGRAM;
    }

    /** Sends what has gathered. Returns when the next turn is due if nothing comes in; {@code Long.MAX_VALUE}: never. */
    public long flush() {
        long programNanos = Math.min(memory.flush(), recovery.wakeAtNanos());
        long linksNanos = links.flush(context.nowNanos(), acknowledgeNow);
        acknowledgeNow = false;
        if (mayHaveMoreWork || hasFramesToHandle()) {
            return context.nowNanos();
        }
        long collectorNanos =
                Math.min(collector.wakeAtNanos(), context.deferred().wakeAtNanos());
        return Math.min(Math.min(linksNanos, collectorNanos), isStopped() ? Long.MAX_VALUE : programNanos);
    }

    /**
     * When a turn is due for periodic work, such as renewing leases. That never ends, so it does not keep a cluster from
     * being at rest.
     */
    public long routineAtNanos() {
        return isStopped() ? Long.MAX_VALUE : memory.references().protocol().nextTickNanos();
    }

    /** Whether the collector has stopped the program here. */
    public boolean isStopped() {
        return context.isStopped();
    }

    /** Only meaningful straight after a turn. */
    public Progress.Builder progress(int[] blockedNodes) {
        Progress.Builder progress = Progress.newBuilder()
                .setActivity(activity)
                .setGcOff(!context.isAutomatic())
                .setVisited(context.visited())
                .setBusy(mayHaveMoreWork
                        || hasFramesToHandle()
                        || !links.isDelivered()
                        || !collector.isQuiet()
                        || !context.deferred().isEmpty()
                        || !recovery.isIdle());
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
                .setMovedIn(heap.objects() - heap.allocatedObjects() + heap.freedObjects())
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
            unreadSteps.clear();
            unreadSteps.addAll(fresh);
        }
        SearchSteps.Builder steps = SearchSteps.newBuilder();
        for (int bytes = 0; bytes < STEPS_MESSAGE_BYTES && !unreadSteps.isEmpty(); ) {
            bytes += unreadSteps.element().getSerializedSize();
            steps.addSteps(unreadSteps.remove());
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
            int ref = heap.find(page.getBlocks(i).getId());
            String ofCollector = collector.stateOf(ref);
            String ofProtocol = memory.references().protocol().stateOf(ref);
            String state = ofCollector + (ofCollector.isEmpty() || ofProtocol.isEmpty() ? "" : ", ") + ofProtocol;
            if (!state.isEmpty()) {
                page.getBlocksBuilder(i).setState(clip(state, MOST_LABEL_CHARS));
            }
        }
        return page.build();
    }

    private static String clip(String text, int mostChars) {
        return text.length() <= mostChars ? text : text.substring(0, mostChars - 3) + "...";
    }

    private <T> T create(Supplier<T> part) {
        try {
            return part.get();
        } catch (RuntimeException | AssertionError | LinkageError e) {
            plugIns.throwIfResponsible(e);
            throw e;
        }
    }

    /** Names the plug-in, if a record of this kind is its own. */
    private ProtocolException withOwner(ProtocolException cause, int kind) {
        if (kind < MessageType.FIRST_PROTOCOL_CODE) {
            return cause;
        }
        return new ProtocolException(kind < MessageType.FIRST_COLLECTOR_CODE ? protocolName() : collectorName(), cause);
    }

    private String collectorName() {
        return Collectors.PLANS.describe(settings.collector());
    }

    private String protocolName() {
        return ReferenceProtocols.PLANS.describe(settings.references());
    }

    /**
     * Handles a frame. A stopped node postpones its records for the shared memory, and comes back for just those with {@code late}.
     * Returns whether any record was part of collecting.
     */
    private boolean handle(PeerLinks.Delivery delivery, @Nullable Postponed late) {
        int from = delivery.from();
        if (late == null) {
            probe.handling(from, delivery.records());
        }
        boolean collecting = false;
        boolean hasPostponed = false;
        RecordReader record = delivery.records().reader();
        try {
            for (int index = 0; record.next() && !membership.isExcluded(from); index++) {
                MessageFamily family = MessageTypes.family(record.kind());
                boolean isForMemory = family != MessageFamily.COLLECTOR && !promptMessages.handles(record.kind());
                if (late != null && (!isForMemory || index < late.firstRecord)) {
                    continue;
                }
                collecting |= family.isOverhead();
                if (family == MessageFamily.COLLECTOR) {
                    links.traffic().receivedSearchMessage();
                    collector.receive(from, record);
                } else if (!isForMemory) {
                    promptMessages.dispatch(from, record);
                } else if (late != null || (!isStopped() && postponed.isEmpty())) {
                    memory.receive(from, record);
                } else if (!hasPostponed) {
                    hasPostponed = true;
                    postponed.add(new Postponed(delivery, index));
                }
            }
        } catch (ProtocolException e) {
            network.reject(from, withOwner(e, record.kind()));
        }
        return collecting;
    }

    private boolean hasFramesToHandle() {
        return links.hasFramesToHandle() || (!isStopped() && !(postponed.isEmpty() && memoryKnowsPeers));
    }

    /** Message handlers only note a change of view or of silence. It is acted on here, when no handler is running. */
    private void noticePeers() {
        if (viewVersion != membership.version() || silenceVersion != links.silenceVersion()) {
            viewVersion = membership.version();
            silenceVersion = links.silenceVersion();
            memoryKnowsPeers = false;
            tellMemoryOfPeers();
            collector.peersChanged();
            context.weakGuard().peersChanged();
        }
        tellMemoryOfPeers();
    }

    /** The shared memory reacts by changing the heap, so it is not told while the node is stopped. */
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
