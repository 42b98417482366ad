package dev.backchain.dsm;

import java.util.Collection;
import java.util.Locale;

/** The rules of the shared memory that {@code --without} can switch off. docs/safeguards.md shows what each prevents. */
public enum Safeguard {
    EXCLUSION_BARRIER,
    PROBE,
    CATCH_UP,
    CHASE,
    HAND_OVER,
    FORGET,
    REFUSAL,
    CLOSES_FIRST,
    OWN_DEADLINE,
    FREEZE,
    FORWARDER;

    /** What follows {@code --without}. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    /** {@code without} holds the names that the user has switched off. */
    public boolean isOn(Collection<String> without) {
        return without.isEmpty() || !without.contains(toString());
    }
}
