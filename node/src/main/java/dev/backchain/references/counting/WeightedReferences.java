package dev.backchain.references.counting;

import dev.backchain.dsm.references.ReferenceProtocol;
import dev.backchain.gc.MessageKind;
import dev.backchain.heap.BlockWords;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import dev.backchain.references.ReferenceContext;
import java.util.List;

/**
 * Weighted counting: the home lends each reference a weight, a copy takes half of its proxy's, and a proxy that goes repays
 * the rest. Messages only ever lower a balance, so their order does not matter.
 *
 * <p>A proxy of weight 1 becomes an <em>indirection</em>: it lends weight of its own, and stays until that is repaid. A proxy
 * never changes its lender, so indirections form no cycle.
 */
final class WeightedReferences implements ReferenceProtocol {
    enum Kind implements MessageKind {
        /** The id, and the weight. It goes to whoever lent that: the home, or an indirection. */
        REPAY("Here is weight of @ back.");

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

    /** A new loan has a weight of 2 to this power. A token has the lender's life in its low bits, and the power above. */
    private static final int FULL_POWER = 8;

    private static final int LIFE_MASK = (1 << Ids.LIFE_BITS) - 1;

    private final ReferenceContext context;

    /** By proxy: the lender's life in the low bits, and the weight above. */
    private final BlockWords loans;

    WeightedReferences(ReferenceContext context) {
        this.context = context;
        this.loans = context.blockWords();
    }

    @Override
    public int departed(int ref, int to) {
        long loan = loans.get(ref);
        long half = loan >>> Ids.LIFE_BITS >>> 1;
        if (half == 0) {
            context.changeBalance(ref, 1L << FULL_POWER);
            return FULL_POWER << Ids.LIFE_BITS | context.self();
        }
        int power = Math.min(FULL_POWER, Long.numberOfTrailingZeros(Long.highestOneBit(half)));
        loans.add(ref, -(1L << power << Ids.LIFE_BITS));
        return power << Ids.LIFE_BITS | lender(loan);
    }

    @Override
    public void arrived(int from, long id, int token, int ref, boolean isNewProxy) {
        if (isNewProxy) {
            loans.set(ref, weight(token) << Ids.LIFE_BITS | lender(token));
        } else if (lender(loans.get(ref)) == lender(token)) {
            loans.add(ref, weight(token) << Ids.LIFE_BITS);
        } else {
            declined(from, id, token);
        }
    }

    @Override
    public void declined(int from, long id, int token) {
        repay(lender(token), id, weight(token));
    }

    @Override
    public void proxyFreed(int proxy) {
        repay(lender(loans.get(proxy)), context.blocks().id(proxy), loans.get(proxy) >>> Ids.LIFE_BITS);
    }

    @Override
    public void receive(int from, RecordReader record) {
        MessageKind.of(record, Kind.ALL);
        onRepay(record.word(0), record.word(1));
    }

    @Override
    public String stateOf(int ref) {
        return loans.get(ref) == 0 ? "" : "weight " + (loans.get(ref) >>> Ids.LIFE_BITS);
    }

    private void repay(int lender, long id, long weight) {
        if (lender == context.self()) {
            onRepay(id, weight);
        } else {
            context.send(lender, Kind.REPAY, id, weight);
        }
    }

    private void onRepay(long id, long weight) {
        int ref = context.blocks().find(id);
        if (weight <= 0 || weight > context.balance(ref)) {
            throw new ProtocolException("a weight of " + weight + " was not lent for " + Ids.show(id));
        }
        context.changeBalance(ref, -weight);
    }

    private static int lender(long tokenOrLoan) {
        return (int) tokenOrLoan & LIFE_MASK;
    }

    private static long weight(int token) {
        return 1L << Math.min(FULL_POWER, token >>> Ids.LIFE_BITS);
    }
}
