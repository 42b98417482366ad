package dev.backchain.text;

import dev.backchain.config.InputException;
import java.util.List;

/** Rates in bytes a second. Bytes have the units of {@link Sizes}. Bits count in thousands, as they do for networks. */
public final class Bandwidths {
    private static final String EXAMPLES = "10m for bytes a second, or 100Mbit";
    private static final String UNLIMITED = "unlimited";

    private Bandwidths() {}

    /** Reads {@code 10m}, {@code 10 MB/s}, {@code 100Mbit} or {@code 1 Gbps}. {@code unlimited} gives {@link Long#MAX_VALUE}. */
    public static long parse(String text) {
        if (text.strip().equalsIgnoreCase(UNLIMITED)) {
            return Long.MAX_VALUE;
        }
        // By custom, the case of one letter tells bits from bytes in "Mb/s" and "MBps".
        String spelt = text.strip().replaceFirst("b(/s|ps)$", "bit").replaceFirst("(?i)(/s|(?<=b)ps)$", "");
        Quantity rate = Quantity.parse(spelt, "bandwidth", EXAMPLES);
        int thousands = List.of("bit", "kbit", "mbit", "gbit", "tbit")
                .indexOf(rate.unit().replaceFirst("s$", ""));
        if (thousands < 0 && !rate.unit().matches("([kmgt]i?)?b?|bytes?")) {
            throw Quantity.malformed(text, "bandwidth", EXAMPLES);
        }
        long bits = thousands < 0 ? 0 : rate.times((long) Math.pow(1000, thousands));
        if (bits < 0) {
            throw new InputException("the bandwidth " + Suggest.quote(text) + " is too large");
        }
        return thousands < 0 ? Sizes.parse(spelt) : bits / Byte.SIZE;
    }

    /** A text that {@link #parse} reads back exactly. */
    public static String format(long bytesPerSecond) {
        return bytesPerSecond == Long.MAX_VALUE ? UNLIMITED : Sizes.format(bytesPerSecond);
    }
}
