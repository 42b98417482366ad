package dev.backchain.runtime.socket;

import dev.backchain.config.InputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.InvalidKeyException;
import java.security.KeyFactory;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.Cipher;
import javax.crypto.EncryptedPrivateKeyInfo;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * Unwraps the private keys that openssl writes into plain PKCS #8, the one form that the JDK reads. All cryptography is
 * the JDK's. Bouncy Castle would do the unwrapping too, but adds megabytes to the jar and to every user's class path.
 */
final class KeyFile {
    private record Scheme(String name, String oid, String cipher, int keyBytes) {}

    private static final Pattern BLOCK = Pattern.compile("-----BEGIN (RSA |EC |ENCRYPTED |)PRIVATE KEY-----\\s*"
            + "(?:Proc-Type:\\s*4,ENCRYPTED\\s*DEK-Info:\\s*([\\w-]+),(\\p{XDigit}+))?([^-]*)-----END");
    private static final String PBES2 = "2a864886f70d01050d";
    private static final String PBKDF2 = "2a864886f70d01050c";
    private static final Map<String, String> DIGESTS = Map.of(
            "2a864886f70d0207", "SHA1",
            "2a864886f70d0208", "SHA224",
            "2a864886f70d0209", "SHA256",
            "2a864886f70d020a", "SHA384",
            "2a864886f70d020b", "SHA512");
    private static final List<Scheme> SCHEMES = List.of(
            new Scheme("AES-128-CBC", "608648016503040102", "AES", 16),
            new Scheme("AES-192-CBC", "608648016503040116", "AES", 24),
            new Scheme("AES-256-CBC", "60864801650304012a", "AES", 32),
            new Scheme("DES-EDE3-CBC", "2a864886f70d0307", "DESede", 24));
    private static final int OCTETS = 0x04;
    private static final int SEQUENCE = 0x30;

    private KeyFile() {}

    /** The key in this text, which is of the same kind as {@code mate}. Throws {@link InputException} with the cause. */
    static PrivateKey read(String pem, @Nullable String password, PublicKey mate) {
        Matcher block = BLOCK.matcher(pem);
        if (!block.find()) {
            throw new InputException("it holds no RSA, EC or EdDSA private key in PEM");
        }
        String kind = block.group(1).strip();
        boolean encrypted = kind.equals("ENCRYPTED") || block.group(2) != null;
        if (encrypted && password == null) {
            throw new InputException("the key is encrypted; name a 'password-file' under 'tls'");
        }
        byte[] key;
        try {
            key = Base64.getMimeDecoder().decode(block.group(4));
            if (encrypted && password != null) {
                key = block.group(2) == null
                        ? decryptPkcs8(key, password)
                        : decryptTraditional(
                                key, password, block.group(2), HexFormat.of().parseHex(block.group(3)));
            }
            if (Der.of(key).tag() != SEQUENCE || Der.of(key).parts().size() < 2) {
                throw new InvalidKeyException();
            }
        } catch (NoSuchAlgorithmException e) {
            throw new InputException("the key's encryption is not supported; 'openssl pkey -aes256' converts it");
        } catch (GeneralSecurityException | IOException | RuntimeException e) {
            throw new InputException(encrypted ? "the password is wrong, or the key is damaged" : "the key is damaged");
        }
        try {
            boolean bare = kind.equals("RSA") || kind.equals("EC");
            return KeyFactory.getInstance(mate.getAlgorithm())
                    .generatePrivate(new PKCS8EncodedKeySpec(bare ? wrap(key, mate) : key));
        } catch (GeneralSecurityException e) {
            throw new InputException("it is not the certificate's key, which is of the kind " + mate.getAlgorithm());
        }
    }

    /** PKCS #1 and SEC 1 lack only the algorithm's identifier, which the public key has too. */
    private static byte[] wrap(byte[] key, PublicKey mate) {
        byte[] algorithm = Der.of(mate.getEncoded()).part(0).content();
        return Der.encode(SEQUENCE, new byte[] {2, 1, 0}, Der.encode(SEQUENCE, algorithm), Der.encode(OCTETS, key));
    }

    /** RFC 8018. The JDK's own PBES2 lacks triple DES, which is what {@code openssl req} uses. */
    private static byte[] decryptPkcs8(byte[] key, String password) throws GeneralSecurityException, IOException {
        Der algorithm = Der.of(key).part(0);
        if (!algorithm.oid().equals(PBES2)) {
            EncryptedPrivateKeyInfo info = new EncryptedPrivateKeyInfo(key);
            return info.getKeySpec(SecretKeyFactory.getInstance(info.getAlgName())
                            .generateSecret(new PBEKeySpec(password.toCharArray())))
                    .getEncoded();
        }
        Der derivation = algorithm.part(1).part(0);
        Der encryption = algorithm.part(1).part(1);
        if (!derivation.oid().equals(PBKDF2)) {
            throw new NoSuchAlgorithmException(derivation.oid());
        }
        Scheme scheme = scheme(encryption.oid());
        List<Der> settings = derivation.part(1).parts();
        Der last = settings.get(settings.size() - 1);
        byte[] secret = SecretKeyFactory.getInstance(
                        "PBKDF2WithHmac" + (last.tag() == SEQUENCE ? DIGESTS.get(last.oid()) : "SHA1"))
                .generateSecret(new PBEKeySpec(
                        password.toCharArray(),
                        settings.get(0).content(),
                        new BigInteger(settings.get(1).content()).intValueExact(),
                        scheme.keyBytes() * Byte.SIZE))
                .getEncoded();
        return decrypt(
                Der.of(key).part(1).content(),
                scheme,
                secret,
                encryption.part(1).content());
    }

    /** The secret is a chain of MD5 digests of the password and the start of the initial vector. */
    private static byte[] decryptTraditional(byte[] key, String password, String cipher, byte[] initial)
            throws GeneralSecurityException {
        Scheme scheme = scheme(cipher);
        ByteArrayOutputStream secret = new ByteArrayOutputStream();
        MessageDigest md5 = MessageDigest.getInstance("MD5");
        for (byte[] link = {}; secret.size() < scheme.keyBytes(); secret.writeBytes(link)) {
            md5.update(link);
            md5.update(password.getBytes(StandardCharsets.UTF_8));
            link = md5.digest(Arrays.copyOf(initial, 8));
        }
        return decrypt(key, scheme, secret.toByteArray(), initial);
    }

    private static Scheme scheme(String nameOrOid) throws NoSuchAlgorithmException {
        return SCHEMES.stream()
                .filter(scheme ->
                        scheme.name().equals(nameOrOid) || scheme.oid().equals(nameOrOid))
                .findFirst()
                .orElseThrow(() -> new NoSuchAlgorithmException(nameOrOid));
    }

    @SuppressWarnings("InsecureCryptoUsage") // the file has chosen the cipher
    private static byte[] decrypt(byte[] key, Scheme scheme, byte[] secret, byte[] initial)
            throws GeneralSecurityException {
        Cipher cipher = Cipher.getInstance(scheme.cipher() + "/CBC/PKCS5Padding");
        cipher.init(
                Cipher.DECRYPT_MODE,
                new SecretKeySpec(secret, 0, scheme.keyBytes(), scheme.cipher()),
                new IvParameterSpec(initial));
        return cipher.doFinal(key);
    }

    /** One value in ASN.1's distinguished encoding: a tag, a length and the content. What is cut short throws. */
    private record Der(int tag, ByteBuffer bytes) {
        static Der of(byte[] encoded) {
            return next(ByteBuffer.wrap(encoded));
        }

        static byte[] encode(int tag, byte[]... contents) {
            ByteArrayOutputStream all = new ByteArrayOutputStream();
            Arrays.stream(contents).forEach(all::writeBytes);
            int size = all.size();
            int more = size < 0x80 ? 0 : size < 0x100 ? 1 : 2;
            ByteBuffer encoded = ByteBuffer.allocate(2 + more + size);
            encoded.put((byte) tag).put((byte) (more == 0 ? size : 0x80 | more));
            while (more-- > 0) {
                encoded.put((byte) (size >> (Byte.SIZE * more)));
            }
            return encoded.put(all.toByteArray()).array();
        }

        private static Der next(ByteBuffer in) {
            int tag = in.get();
            int first = in.get();
            int size = Math.max(first, 0);
            for (int more = first < 0 ? first & 0x7f : 0; more > 0; more--) {
                size = (size << Byte.SIZE) | (in.get() & 0xff);
            }
            Der value = new Der(tag, in.slice(in.position(), size));
            in.position(in.position() + size);
            return value;
        }

        List<Der> parts() {
            List<Der> parts = new ArrayList<>();
            for (ByteBuffer in = bytes.duplicate(); in.hasRemaining(); ) {
                parts.add(next(in));
            }
            return parts;
        }

        Der part(int index) {
            return parts().get(index);
        }

        /** Of an algorithm's identifier, in hexadecimal. */
        String oid() {
            return HexFormat.of().formatHex(part(0).content());
        }

        byte[] content() {
            byte[] content = new byte[bytes.remaining()];
            bytes.get(0, content);
            return content;
        }
    }
}
