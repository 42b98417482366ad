package dev.backchain.gc.swpr;

import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.MessageKind;
import dev.backchain.gc.cycles.CycleCollector;
import dev.backchain.gc.swpr.Member.Sender;
import dev.backchain.gc.swpr.Member.State;
import dev.backchain.gc.swpr.SwprMessage.Forward;
import dev.backchain.gc.swpr.SwprMessage.Kind;
import dev.backchain.gc.swpr.SwprMessage.Return;
import dev.backchain.heap.PointerListener;
import dev.backchain.protocol.RecordReader;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.List;

/**
 * A block that has neither a root nor a strong edge starts a collection. It <em>phantomizes</em> forward, which takes edges out of
 * their targets' counts. Then it <em>recovers</em>: a block that is still supported <em>builds</em> the edges again from there.
 * What remains is <em>deleted</em>. No node leads, and of two collections that meet, the higher <em>claims</em> the other's blocks.
 *
 * <p>This class turns changes to the heap and messages into calls of the {@link WaveRules}.
 */
final class SwprCollector extends CycleCollector implements PointerListener, WaveSender.Outcomes {
    private final EdgeCounts counts;
    private final Members members;
    private final WaveRules rules;
    private final WaveSender sender;

    /** The suspects of one batch. They all start before any wave spreads, so that their collections share the work. */
    private IntArrayList starting = new IntArrayList();

    private long batchTime;
    private long clock;
    private long view;

    SwprCollector(CollectorContext context) {
        super(context);
        this.counts = new EdgeCounts(context);
        this.members = new Members(context);
        this.rules = new WaveRules(context, counts, members, suspects::add);
        this.sender = new WaveSender(context, counts, members, rules, this);
        context.listen(this);
    }

    @Override
    public void created(int ref) {
        counts.created(ref);
    }

    @Override
    public void gained(int ref) {
        if (heedsTouches) {
            rules.touch(ref);
        }
    }

    /** A block that is in a collection is left to that, even when nothing points to it any more. */
    @Override
    public void lost(int ref) {
        Member member = members.find(ref);
        boolean isInCollection = member != null && (member.isPhantom() || member.state == State.DELETING);
        if (!isInCollection && !reclaimer.claim(ref)) {
            rules.suspectIfUnsupported(ref);
        }
    }

    @Override
    public void pointerAdded(int source, int slot, int target) {
        rules.touch(source);
        rules.touch(target);
        counts.add(new Edge(source, slot, target), counts.weight(source));
        // An object that points to nothing is never a suspect, so this one may have been passed over.
        rules.suspectIfUnsupported(source);
    }

    @Override
    public void pointerRemoved(int source, int slot, int target) {
        rules.touch(source);
        remove(new Edge(source, slot, target));
    }

    @Override
    public void holderAdded(int ref, int life) {
        rules.touch(ref);
        counts.add(Edge.fromHolder(life, ref), 0);
    }

    @Override
    public void holderRemoved(int ref, int life) {
        remove(Edge.fromHolder(life, ref));
    }

    @Override
    public void freeing(int ref) {
        super.freeing(ref);
        Member member = members.find(ref);
        if (member != null) {
            members.remove(member);
        }
    }

    @Override
    public void built(Member member) {
        pacer.addWaste(member.visits);
        if (!context.isCondemned(member.ref)) {
            lost(member.ref);
        }
    }

    @Override
    public void deleted(int ref) {
        if (!reclaimer.claim(ref)) {
            demolish(ref);
        }
    }

    @Override
    public void receive(int from, RecordReader record) {
        Kind kind = MessageKind.of(record, Kind.ALL);
        if (kind == Kind.RETURN) {
            Return answer = Return.read(record);
            rules.onReturn(blocks.find(answer.objectId()), answer.ticket(), answer.isDisturbed());
        } else {
            onForward(from, Forward.read(kind, record));
        }
    }

    /** The paper knows no crashes. Here, when a node is excluded, every block leaves its collection, since no RETURN may come. */
    @Override
    public void peersChanged() {
        if (view != context.view()) {
            view = context.view();
            members.copyOfAll().stream().filter(Member::isPhantom).forEach(rules::leave);
        }
    }

    @Override
    public long tableEntries() {
        return members.size();
    }

    @Override
    public List<String> state() {
        return members.size() == 0 ? List.of() : List.of("blocks in collections: " + members.size());
    }

    @Override
    public String stateOf(int ref) {
        Member member = members.find(ref);
        return counts.describe(ref) + (member == null ? "" : ", " + member.describe());
    }

    @Override
    protected boolean wantsCollection() {
        return !suspects.isEmpty() && !hasWork();
    }

    @Override
    protected void startCollection() {
        starting = suspects.takeAll();
        // A purely logical clock would rise along a list that was built in order, and then each collection would claim
        // all before it.
        clock = Math.max(clock + 1, context.nowNanos());
        batchTime = clock;
        pacer.ended(0);
    }

    @Override
    protected boolean hasWork() {
        return !starting.isEmpty() || members.hasQueued();
    }

    @Override
    protected boolean work(int budget) {
        int used = 0;
        for (; used < budget && !starting.isEmpty(); used++) {
            startIfUnsupported(starting.popInt());
        }
        return used + sender.step(budget - used) > 0;
    }

    private void startIfUnsupported(int ref) {
        boolean isFree = members.findPhantom(ref) == null && !members.isDeleted(ref);
        if (isFree && blocks.exists(ref) && !context.isCondemned(ref) && !counts.isSupported(ref)) {
            Wave wave = Wave.first(batchTime, context.self(), ref);
            context.countPass();
            rules.initiate(
                    ref,
                    wave.isOfLowerCollection(members.floor(ref)) ? Wave.first(++clock, context.self(), ref) : wave);
        }
    }

    private void onForward(int from, Forward message) {
        clock = Math.max(clock, message.wave().time());
        int ref = blocks.find(message.objectId());
        Edge edge = Edge.fromHolder(from, ref);
        boolean awaitsReturn = message.kind() != Kind.BUILD && message.kind() != Kind.DELETE;
        if (ref == 0 || !context.isHolder(ref, from)) {
            if (awaitsReturn) {
                new Return(message.objectId(), message.detail(), false).sendTo(context, from);
            }
        } else if (awaitsReturn) {
            rules.onWave(new Sender(edge, message.detail()), message.wave());
        } else if (message.kind() == Kind.BUILD) {
            rules.onBuild(edge, message.wave(), message.detail());
        } else {
            rules.onDelete(edge, message.wave());
        }
    }

    private void remove(Edge edge) {
        if (counts.word(edge) != Edge.DELETED) {
            rules.touch(edge.target());
        }
        counts.remove(edge);
        Member member = members.findPhantom(edge.target());
        if (member != null) {
            members.enqueue(member);
        }
    }
}
