package dev.backchain.protocol;

import java.nio.ByteBuffer;
import java.security.MessageDigest;

/**
 * One side's part in the start of a connection, where both prove that they know the cluster's secret. All fields have a
 * fixed size, so that nothing is parsed for a stranger.
 *
 * <pre>
 * both:     "BKCH", version (4 bytes), nonce (32 bytes)
 * caller:   HMAC(secret, 'C', node called, caller's nonce, listener's nonce)
 * listener: HMAC(secret, 'L', the same), only after checking the caller's
 * </pre>
 *
 * The HMAC is SHA-256, the node called takes 4 bytes and is 0 for the supervisor, and numbers are big-endian.
 *
 * <p>This class does no I/O. Its user sends the {@link #greeting}. Then, until it {@link #isDone}, the user reads
 * {@link #wantedBytes} bytes, and sends what {@link #receive} returns for them.
 */
public final class Handshake {
    public static final int VERSION = 6;

    public static final String TOO_SLOW = "the handshake took too long";

    private static final int MAGIC = 0x424b4348;
    private static final int NONCE_BYTES = 32;
    private static final int PROOF_BYTES = 32;
    private static final byte[] NO_REPLY = {};

    /** The field that is expected next. */
    private enum Stage {
        MAGIC,
        VERSION,
        NONCE,
        PROOF,
        DONE
    }

    private final Secret secret;
    private final int node;
    private final boolean calling;
    private final byte[] ownNonce = Secret.randomBytes(NONCE_BYTES);
    private byte[] otherNonce = {};
    private Stage stage = Stage.MAGIC;

    private Handshake(Secret secret, int node, boolean calling) {
        this.secret = secret;
        this.node = node;
        this.calling = calling;
    }

    /** For the side that connects to {@code node}. The proof names the node, so it cannot be relayed to another. */
    public static Handshake calling(Secret secret, int node) {
        return new Handshake(secret, node, true);
    }

    public static Handshake listening(Secret secret, int node) {
        return new Handshake(secret, node, false);
    }

    public byte[] greeting() {
        return ByteBuffer.allocate(2 * Integer.BYTES + NONCE_BYTES)
                .putInt(MAGIC)
                .putInt(VERSION)
                .put(ownNonce)
                .array();
    }

    public boolean isDone() {
        return stage == Stage.DONE;
    }

    public int wantedBytes() {
        return switch (stage) {
            case MAGIC, VERSION -> Integer.BYTES;
            case NONCE -> NONCE_BYTES;
            case PROOF -> PROOF_BYTES;
            case DONE -> 0;
        };
    }

    /** Returns the reply, which may be empty. Throws {@link ProtocolException} if the other side does not belong. */
    public byte[] receive(byte[] field) {
        assert field.length == wantedBytes();
        switch (stage) {
            case MAGIC -> {
                require(
                        ByteBuffer.wrap(field).getInt() == MAGIC,
                        "the other side does not speak Backchain's protocol, or only one side uses TLS");
                stage = Stage.VERSION;
                return NO_REPLY;
            }
            case VERSION -> {
                int version = ByteBuffer.wrap(field).getInt();
                if (version != VERSION) {
                    throw new ProtocolException(
                            "the other side speaks protocol version " + version + ", not " + VERSION);
                }
                stage = Stage.NONCE;
                return NO_REPLY;
            }
            case NONCE -> {
                otherNonce = field.clone();
                stage = Stage.PROOF;
                return calling ? proof(true) : NO_REPLY;
            }
            case PROOF -> {
                require(
                        MessageDigest.isEqual(field, proof(!calling)),
                        "the other side does not know the cluster's secret");
                stage = Stage.DONE;
                return calling ? NO_REPLY : proof(false);
            }
            default -> throw new IllegalStateException("the handshake is over");
        }
    }

    /** Call if the other side hangs up. A listener refuses a proof in that way, and then this throws. */
    public void checkNotRefused() {
        require(!calling || stage != Stage.PROOF, "it did not accept the secret, or another node has its address");
    }

    private byte[] proof(boolean ofCaller) {
        return secret.sign(ByteBuffer.allocate(1 + Integer.BYTES + 2 * NONCE_BYTES)
                .put((byte) (ofCaller ? 'C' : 'L'))
                .putInt(node)
                .put(calling ? ownNonce : otherNonce)
                .put(calling ? otherNonce : ownNonce)
                .array());
    }

    private static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new ProtocolException(otherwise);
        }
    }
}
