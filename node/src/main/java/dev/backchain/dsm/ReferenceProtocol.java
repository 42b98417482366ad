package dev.backchain.dsm;

import java.util.Locale;

/** Internal. How a home learns that other nodes still refer to its objects, and what each way promises. */
public enum ReferenceProtocol {
    /** Birrell, Evers, Nelson, Owicki and Wobber, 1993. */
    LISTING(true, Dead.UNTIL_EXCLUDED),

    /** Naive increments and decrements. Safe only if no message overtakes one that led to it. */
    COUNTING(false, Dead.FOR_EVER),

    /** Bevan, and Watson and Watson, 1987. */
    WEIGHTED(false, Dead.FOR_EVER),

    /** As in Java RMI. Safe only if no holder goes unheard for a whole lease. */
    LEASES(true, Dead.FOR_A_LEASE);

    /** How long a node that has crashed keeps what it held. */
    public enum Dead {
        UNTIL_EXCLUDED,
        FOR_A_LEASE,
        FOR_EVER
    }

    private final boolean listsHolders;
    private final Dead dead;

    ReferenceProtocol(boolean listsHolders, Dead dead) {
        this.listsHolders = listsHolders;
        this.dead = dead;
    }

    /** Whether there are remote backlinks, and pins on references under way. No cycle across nodes is found without. */
    public boolean listsHolders() {
        return listsHolders;
    }

    public Dead dead() {
        return dead;
    }

    /** What follows {@code --references}. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
