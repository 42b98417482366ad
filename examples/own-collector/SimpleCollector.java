import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.CollectorPlan;
import dev.backchain.gc.Pacer;
import dev.backchain.heap.Blocks;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Map;

/** Marks and sweeps one node in a single step, with the marks in a bitmap beside the heap. */
public final class SimpleCollector implements CollectorPlan {
    @Override
    public String name() {
        return "simple";
    }

    @Override
    public Promise promise(Map<String, String> options) {
        return Promise.LOCAL_CYCLES;
    }

    @Override
    public Collector create(CollectorContext context) {
        return new OnOneNode(context);
    }

    private static final class OnOneNode implements Collector {
        private final CollectorContext context;
        private final Blocks blocks;
        private final Pacer pacer;
        private boolean mayHaveGarbage;

        OnOneNode(CollectorContext context) {
            this.context = context;
            this.blocks = context.blocks();
            this.pacer = new Pacer(context);
        }

        @Override
        public void lost(int ref) {
            mayHaveGarbage |= !blocks.isRooted(ref);
        }

        @Override
        public boolean isQuiet() {
            return !mayHaveGarbage || !context.isAutomatic();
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
            BitSet live = mark();
            for (int ref = 1; ref < blocks.refLimit(); ref++) {
                if (blocks.exists(ref) && !live.get(ref)) {
                    blocks.free(ref);
                }
            }
            context.countPass();
            pacer.ended(live.cardinality());
            return true;
        }

        private BitSet mark() {
            ArrayDeque<Integer> stack = new ArrayDeque<>();
            for (int ref = 1; ref < blocks.refLimit(); ref++) {
                if (blocks.exists(ref) && (blocks.isRooted(ref) || blocks.isHeldRemotely(ref))) {
                    stack.push(ref);
                }
            }
            BitSet live = new BitSet();
            while (!stack.isEmpty()) {
                int ref = stack.pop();
                if (ref != 0 && !live.get(ref)) {
                    live.set(ref);
                    context.visit();
                    for (int i = 0; i < blocks.slots(ref); i++) {
                        stack.push(blocks.slot(ref, i));
                    }
                }
            }
            return live;
        }
    }
}
