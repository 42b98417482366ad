package dev.backchain.protocol;

import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.HexFormat;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** What all members and clients of one cluster know. It never goes over a connection. */
public final class Secret {
    public static final int MIN_CHARACTERS = 16;

    private static final String ALGORITHM = "HmacSHA256";
    private static final SecureRandom RANDOM = new SecureRandom();

    private final String text;

    public Secret(String text) {
        if (text.length() < MIN_CHARACTERS) {
            throw new IllegalArgumentException("a secret needs at least " + MIN_CHARACTERS + " characters");
        }
        this.text = text;
    }

    public static Secret generate() {
        return new Secret(HexFormat.of().formatHex(randomBytes(32)));
    }

    /** A random number that serves as the id of a process or a session. */
    public static long unique() {
        return RANDOM.nextLong();
    }

    static byte[] randomBytes(int count) {
        byte[] bytes = new byte[count];
        RANDOM.nextBytes(bytes);
        return bytes;
    }

    /** For the secret's file, or a child process. */
    public String reveal() {
        return text;
    }

    public byte[] sign(byte[] message) {
        try {
            Mac mac = Mac.getInstance(ALGORITHM);
            mac.init(new SecretKeySpec(text.getBytes(StandardCharsets.UTF_8), ALGORITHM));
            return mac.doFinal(message);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JVM has " + ALGORITHM, e);
        }
    }
}
