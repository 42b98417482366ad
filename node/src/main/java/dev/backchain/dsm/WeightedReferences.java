package dev.backchain.dsm;

import static dev.backchain.protocol.wire.RecordKind.REPAY_VALUE;

import dev.backchain.heap.Heap;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.RecordReader;
import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;

/**
 * Weighted counting: the home lends each reference a weight, a copy takes half of its proxy's, and a proxy that goes
 * repays the rest. Balances only fall by message, so no order of messages is wrong.
 *
 * <p>A proxy of weight 1 becomes an <em>indirection</em>: it lends weight of its own, and stays until that is repaid.
 * A proxy never changes its lender, so indirections form no cycle.
 */
final class WeightedReferences extends BalanceReferences {
    /** A token is the lender's life, and above it the weight's power of two. */
    private static final int FULL_POWER = 8;

    private static final int LIFE_MASK = (1 << Ids.LIFE_BITS) - 1;

    /** By proxy: its lender's life, and above it its weight. */
    private final Int2LongOpenHashMap loans = new Int2LongOpenHashMap(0);

    WeightedReferences(Heap heap, PeerLinks links, Observer observer) {
        super(heap, links, observer);
    }

    @Override
    int departed(int ref, int to) {
        countTowards(to);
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
    void arrived(int from, long id, int token, int ref, boolean fresh) {
        if (fresh) {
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
    void proxyFreed(int proxy) {
        long loan = loans.remove(proxy);
        repay(lender(loan), heap.id(proxy), loan >>> Ids.LIFE_BITS);
    }

    @Override
    void receive(int from, RecordReader record) {
        if (record.kind() != REPAY_VALUE) {
            throw record.unknownKind();
        }
        onRepay(record.word(0), record.word(1));
    }

    private void repay(int lender, long id, long weight) {
        if (lender == links.self()) {
            onRepay(id, weight);
        } else {
            links.send(membership.learn(lender), REPAY_VALUE, 2).put(id).put(weight);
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
