package dev.backchain.dsm.references;

import dev.backchain.dsm.MemoryContext;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.message.ReferenceMessage.Repay;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;

/**
 * Weighted counting: the home lends each reference a weight, a copy takes half of its proxy's, and a proxy that goes
 * repays the rest. Messages only ever lower a balance, so their order does not matter.
 *
 * <p>A proxy of weight 1 becomes an <em>indirection</em>: it lends weight of its own, and stays until that is repaid.
 * A proxy never changes its lender, so indirections form no cycle.
 */
final class WeightedReferences extends BalanceReferences {
    /** A new loan has a weight of 2 to this power. A token has the lender's life in its low bits, and the power above. */
    private static final int FULL_POWER = 8;

    private static final int LIFE_MASK = (1 << Ids.LIFE_BITS) - 1;

    /** By proxy: the lender's life in the low bits, and the weight above. */
    private final Int2LongOpenHashMap loans = new Int2LongOpenHashMap(0);

    WeightedReferences(MemoryContext context) {
        super(context);
        context.messages().on(Repay.TYPE, (from, repay) -> onRepay(repay.id(), repay.weight()));
    }

    @Override
    int departed(int ref, int to) {
        countSentTo(to);
        long loan = loans.get(ref);
        long half = loan >>> Ids.LIFE_BITS >>> 1;
        if (half == 0) {
            changeBalance(ref, 1L << FULL_POWER);
            return FULL_POWER << Ids.LIFE_BITS | links.self();
        }
        int power = Math.min(FULL_POWER, Long.numberOfTrailingZeros(Long.highestOneBit(half)));
        loans.put(ref, loan - (1L << power << Ids.LIFE_BITS));
        return power << Ids.LIFE_BITS | lender(loan);
    }

    @Override
    void arrived(int from, long id, int token, int ref, boolean isNewProxy) {
        if (isNewProxy) {
            loans.put(ref, weight(token) << Ids.LIFE_BITS | lender(token));
        } else if (lender(loans.get(ref)) == lender(token)) {
            loans.addTo(ref, weight(token) << Ids.LIFE_BITS);
        } else {
            declined(from, id, token);
        }
    }

    @Override
    void declined(int from, long id, int token) {
        repay(lender(token), id, weight(token));
    }

    @Override
    public void proxyFreed(int proxy) {
        long loan = loans.remove(proxy);
        repay(lender(loan), heap.id(proxy), loan >>> Ids.LIFE_BITS);
    }

    private void repay(int lender, long id, long weight) {
        if (lender == links.self()) {
            onRepay(id, weight);
        } else {
            links.send(membership.learn(lender), new Repay(id, weight));
        }
    }

    private void onRepay(long id, long weight) {
        int ref = heap.find(id);
        if (weight <= 0 || weight > balance(ref)) {
            throw new ProtocolException("a weight of " + weight + " was not lent for " + Ids.show(id));
        }
        changeBalance(ref, -weight);
    }

    private static int lender(long tokenOrLoan) {
        return (int) tokenOrLoan & LIFE_MASK;
    }

    private static long weight(int token) {
        return 1L << Math.min(FULL_POWER, token >>> Ids.LIFE_BITS);
    }
}
