package dev.backchain.protocol;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Cuts one connection's bytes into messages. Unlike Netty's decoders, it needs no pipeline and keeps no read buffer. */
public final class Splitter {
    private final int maxBytes;
    private int prefixBytes;
    private int length;
    private byte @Nullable [] message;
    private int filled;

    public Splitter(int maxBytes) {
        this.maxBytes = maxBytes;
    }

    /**
     * The next whole message, without its length; or null once all of {@code bytes} is taken in. An oversized one
     * throws {@link ProtocolException} as soon as its length is read.
     */
    public byte @Nullable [] next(ByteBuffer bytes) {
        int left = bytes.remaining();
        for (; prefixBytes < Framing.PREFIX_BYTES && left > 0; prefixBytes++, left--) {
            length = length << Byte.SIZE | (bytes.get() & 0xff);
        }
        if (prefixBytes < Framing.PREFIX_BYTES) {
            return null;
        }
        if (length < 0 || length > maxBytes) {
            throw new ProtocolException(
                    "oversized frame: " + Integer.toUnsignedString(length) + " bytes, and the limit is " + maxBytes);
        }
        byte[] whole = message == null ? new byte[length] : message;
        int taken = Math.min(left, length - filled);
        bytes.get(whole, filled, taken);
        filled += taken;
        if (filled < length) {
            message = whole;
            return null;
        }
        message = null;
        prefixBytes = 0;
        length = 0;
        filled = 0;
        return whole;
    }
}
