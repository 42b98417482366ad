import dev.backchain.dsm.references.ReferenceProtocol;
import dev.backchain.gc.MessageKind;
import dev.backchain.protocol.RecordReader;
import dev.backchain.references.ReferenceContext;
import dev.backchain.references.ReferencePlan;
import java.util.List;

/**
 * Reference counting without its race. The home counts the proxies of each object, and a sender keeps its own reference until
 * the home confirms that the receiver is counted.
 */
public final class ConfirmedCounting implements ReferencePlan {
    enum Kind implements MessageKind {
        /** The id, the change to the count, the sender of the copy, and its token. */
        ARRIVED("A copy of @ has reached me: count it, and tell its sender."),
        /** The id, and the token. */
        CONFIRMED("The copy of @ that you sent is counted."),
        /** The id. */
        DROPPED("I no longer have a proxy for @.");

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
        return "example";
    }

    /** The home does not know whose proxies it has counted, so it cannot take off those of a crashed node. */
    @Override
    public Promise promise() {
        return Promise.NEVER;
    }

    @Override
    public List<String> safeguards() {
        return List.of("confirm");
    }

    @Override
    public List<Kind> messageKinds() {
        return List.of(Kind.values());
    }

    @Override
    public ReferenceProtocol create(ReferenceContext context) {
        return new OnOneNode(context, messageKinds());
    }

    private record OnOneNode(ReferenceContext context, List<Kind> kinds) implements ReferenceProtocol {
        /** The token is the ref, which stays valid for as long as the block has this root. */
        @Override
        public int departed(int ref, int to) {
            if (context.keeps("confirm")) {
                context.addRoot(ref);
            }
            return ref;
        }

        @Override
        public void arrived(int from, long id, int token, int ref, boolean isNewProxy) {
            tellHome(id, isNewProxy ? 1 : 0, from, token);
        }

        @Override
        public void declined(int from, long id, int token) {
            tellHome(id, 0, from, token);
        }

        @Override
        public void proxyFreed(int proxy) {
            long id = context.blocks().id(proxy);
            context.send(context.home(id), Kind.DROPPED, id);
        }

        @Override
        public void receive(int from, RecordReader record) {
            long id = record.word(0);
            switch (MessageKind.of(record, kinds)) {
                case ARRIVED -> count(id, record.word(1), record.number(2), record.number(3));
                case CONFIRMED -> letGo(record.number(1));
                case DROPPED -> changeCount(id, -1);
            }
        }

        /** A second copy goes by the home too, since the news of the first may still be on its way there. */
        private void tellHome(long id, int change, int sender, int token) {
            if (context.home(id) == context.self()) {
                count(id, change, sender, token);
            } else {
                context.send(context.home(id), Kind.ARRIVED, id, change, sender, token);
            }
        }

        private void count(long id, long change, int sender, int token) {
            changeCount(id, change);
            if (sender == context.self()) {
                letGo(token);
            } else {
                context.send(sender, Kind.CONFIRMED, id, token);
            }
        }

        private void changeCount(long id, long change) {
            int ref = context.blocks().find(id);
            if (ref != 0) {
                context.changeBalance(ref, change);
            }
        }

        private void letGo(int token) {
            if (context.keeps("confirm")) {
                context.removeRoot(token);
            }
        }
    }
}
