package dev.backchain.runtime.host;

import com.google.protobuf.ByteString;
import java.nio.ByteBuffer;
import org.HdrHistogram.Histogram;

/** Histograms of the stretches in which a node served no operation, in nanoseconds. */
public final class PauseHistograms {
    private static final int DIGITS = 2;

    private PauseHistograms() {}

    public static Histogram empty() {
        return new Histogram(DIGITS);
    }

    public static Histogram decode(ByteString bytes) {
        return bytes.isEmpty() ? empty() : Histogram.decodeFromByteBuffer(ByteBuffer.wrap(bytes.toByteArray()), 0);
    }

    static ByteString encode(Histogram pauses) {
        ByteBuffer buffer = ByteBuffer.allocate(pauses.getNeededByteBufferCapacity());
        return ByteString.copyFrom(buffer.array(), 0, pauses.encodeIntoByteBuffer(buffer));
    }
}
