import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.CollectorPlan;
import dev.backchain.gc.MessageKind;
import dev.backchain.gc.Pacer;
import dev.backchain.gc.Timer;
import dev.backchain.heap.Blocks;
import dev.backchain.protocol.RecordReader;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.LongStream;

/**
 * A node that may have garbage asks all others which remote objects they can reach, in rounds. When a round adds nothing,
 * and no heap has changed since the one before, it sweeps its own. So it needs every node, and a pause in the program.
 */
public final class SimpleCollector implements CollectorPlan {
    enum Kind implements MessageKind {
        /** Round, then ids. */
        ASK("These objects are live. Which others do you reach?"),
        /** Round, changes so far, then ids. */
        TELL("I reach these objects of other nodes.");

        private final String saying;

        Kind(String saying) {
            this.saying = saying;
        }

        @Override
        public String saying() {
            return saying;
        }
    }

    @Override
    public String name() {
        return "simple";
    }

    @Override
    public Promise promise(Map<String, String> options) {
        return Promise.ALL;
    }

    @Override
    public List<Kind> messageKinds() {
        return List.of(Kind.values());
    }

    @Override
    public Collector create(CollectorContext context) {
        return new OnOneNode(context, messageKinds());
    }

    private static final class OnOneNode implements Collector {
        private final CollectorContext context;
        private final List<Kind> kinds;
        private final Blocks blocks;
        private final Pacer pacer;
        private final Timer nextRound;
        private final Set<Long> live = new LinkedHashSet<>();
        private boolean mayHaveGarbage;
        private boolean collecting;
        private long view;
        private long changes;
        private long round;
        private int answersMissing;

        /** The changes of all heaps and the number of live ids, in one sum: neither ever falls. */
        private long sum;

        private long lastSum;

        OnOneNode(CollectorContext context, List<Kind> kinds) {
            this.context = context;
            this.kinds = kinds;
            this.blocks = context.blocks();
            this.pacer = new Pacer(context);
            this.nextRound = context.timer(this::startRound);
        }

        @Override
        public void gained(int ref) {
            changes++;
        }

        @Override
        public void lost(int ref) {
            changes++;
            mayHaveGarbage |= !blocks.isRooted(ref);
        }

        @Override
        public boolean isQuiet() {
            return !mayHaveGarbage || collecting || !context.isAutomatic() || !context.isBarrierOver();
        }

        @Override
        public long wakeAtNanos() {
            return isQuiet() ? Long.MAX_VALUE : pacer.dueAtNanos();
        }

        @Override
        public void hurry() {
            pacer.hurry();
        }

        @Override
        public boolean step(int budget) {
            pacer.watch();
            if (context.nowNanos() < wakeAtNanos()) {
                return false;
            }
            mayHaveGarbage = false;
            collecting = true;
            live.clear();
            lastSum = -1;
            context.countPass();
            startRound();
            return true;
        }

        /** An answer may never come now, so it starts afresh. */
        @Override
        public void peersChanged() {
            if (view != context.view()) {
                view = context.view();
                mayHaveGarbage |= collecting;
                collecting = false;
                nextRound.cancel();
            }
        }

        @Override
        public void receive(int from, RecordReader record) {
            if (MessageKind.of(record, kinds) == Kind.ASK) {
                Set<Long> reached = ids(record, 1);
                mark(reached);
                context.send(from, Kind.TELL, words(reached, record.word(0), changes));
            } else if (collecting && record.word(0) == round) {
                sum += record.word(1);
                live.addAll(ids(record, 2));
                if (--answersMissing == 0) {
                    endRound();
                }
            }
        }

        @Override
        public List<String> state() {
            return collecting ? List.of("round " + round + ", known to be live: " + live.size()) : List.of();
        }

        private void startRound() {
            round++;
            sum = 0;
            answersMissing = context.peers().length;
            for (int peer : context.peers()) {
                context.send(peer, Kind.ASK, words(live, round));
            }
            if (answersMissing == 0) {
                endRound();
            }
        }

        private void endRound() {
            BitSet marks = mark(live);
            sum += changes + live.size();
            if (sum != lastSum && context.peers().length > 0) {
                lastSum = sum;
                nextRound.setAt(context.nowNanos() + context.silenceNanos() / 1000);
                return;
            }
            for (int ref = 1; ref < blocks.refLimit(); ref++) {
                if (blocks.exists(ref)) {
                    context.visit();
                    if (!marks.get(ref)) {
                        blocks.free(ref);
                    }
                }
            }
            collecting = false;
            pacer.ended(marks.cardinality());
        }

        /** Marks from the roots and from this node's objects among the ids, and adds the ids of the proxies that it meets. */
        private BitSet mark(Set<Long> ids) {
            ArrayDeque<Integer> stack = new ArrayDeque<>();
            for (int ref = 1; ref < blocks.refLimit(); ref++) {
                if (blocks.exists(ref)
                        && (blocks.isRooted(ref) || (!blocks.isProxy(ref) && ids.contains(blocks.id(ref))))) {
                    stack.push(ref);
                }
            }
            BitSet marks = new BitSet();
            while (!stack.isEmpty()) {
                int ref = stack.pop();
                if (ref != 0 && !marks.get(ref)) {
                    marks.set(ref);
                    context.visit();
                    if (blocks.isProxy(ref)) {
                        ids.add(blocks.id(ref));
                    }
                    for (int i = 0; i < blocks.slots(ref); i++) {
                        stack.push(blocks.slot(ref, i));
                    }
                }
            }
            return marks;
        }

        private static Set<Long> ids(RecordReader record, int first) {
            Set<Long> ids = new LinkedHashSet<>();
            for (int i = first; i < record.count(); i++) {
                ids.add(record.word(i));
            }
            return ids;
        }

        private static long[] words(Set<Long> ids, long... heading) {
            return LongStream.concat(LongStream.of(heading), ids.stream().mapToLong(id -> id))
                    .toArray();
        }
    }
}
