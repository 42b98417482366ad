package dev.backchain.references.indirect;

import dev.backchain.dsm.references.ReferenceProtocol;
import dev.backchain.gc.MessageKind;
import dev.backchain.heap.BlockWords;
import dev.backchain.heap.Blocks;
import dev.backchain.protocol.RecordReader;
import dev.backchain.references.ReferenceContext;
import java.util.List;

/**
 * Each object and each proxy counts the copies that it has given out, so a copy sends no message. A proxy's <em>parent</em> is
 * the node from which its first copy came, and it gives that copy back when it goes.
 *
 * <p>A proxy stays while it has copies out, even if its own node no longer uses it. So the proxies of an object form a tree with
 * the home at its root, and the home's count reaches zero only when the whole tree is gone.
 */
final class IndirectReferences implements ReferenceProtocol {
    enum Kind implements MessageKind {
        /** The id. */
        DECREMENT("I no longer have the copy of @ that you gave me.");

        static final List<Kind> ALL = List.of(values());

        private final String saying;

        Kind(String saying) {
            this.saying = saying;
        }

        @Override
        public String saying() {
            return saying;
        }
    }

    private static final int ONE_COPY = 1;

    private final ReferenceContext context;
    private final Blocks blocks;
    private final BlockWords parents;
    private final boolean keepsParents;

    IndirectReferences(ReferenceContext context) {
        this.context = context;
        this.blocks = context.blocks();
        this.parents = context.blockWords();
        this.keepsParents = context.keeps(IndirectPlan.KEEP_PARENT);
    }

    @Override
    public int departed(int ref, int to) {
        if (keepsParents || !blocks.isProxy(ref)) {
            context.changeBalance(ref, 1);
        }
        return ONE_COPY;
    }

    /** A second copy goes back at once. With two parents, proxies could keep each other alive. */
    @Override
    public void arrived(int from, long id, int token, int ref, boolean isNewProxy) {
        if (isNewProxy) {
            parents.set(ref, from);
        } else {
            declined(from, id, token);
        }
    }

    @Override
    public void declined(int from, long id, int token) {
        context.send(from, Kind.DECREMENT, id);
    }

    @Override
    public void proxyFreed(int proxy) {
        context.send((int) parents.get(proxy), Kind.DECREMENT, blocks.id(proxy));
    }

    @Override
    public void receive(int from, RecordReader record) {
        MessageKind.of(record, Kind.ALL);
        int ref = blocks.find(record.word(0));
        if (ref != 0 && context.balance(ref) > 0) {
            context.changeBalance(ref, -1);
        }
    }

    @Override
    public String stateOf(int ref) {
        return blocks.isProxy(ref) ? "parent: node " + context.node((int) parents.get(ref)) : "";
    }
}
