package dev.backchain.runtime.sim;

import dev.backchain.protocol.Records;
import java.util.HexFormat;

/** A running hash of all that happens in a simulation. It detects differences, and is no defence against forgery. */
final class Digest {
    private long state = 1;

    Digest add(long word) {
        state = (state ^ word) * 0x9e3779b97f4a7c15L;
        state ^= state >>> 29;
        return this;
    }

    void add(Records records) {
        for (int i = 0; i < records.length(); i++) {
            add(records.word(i));
        }
        for (String text : records.texts()) {
            add(text.hashCode());
        }
    }

    String hex() {
        return HexFormat.of().toHexDigits(state);
    }
}
