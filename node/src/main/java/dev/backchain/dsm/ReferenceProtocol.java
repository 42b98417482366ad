package dev.backchain.dsm;

import java.util.Locale;

/** Internal. How a home learns that other nodes still refer to its objects. */
public enum ReferenceProtocol {
    LISTING;

    /** What follows {@code --references}. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
