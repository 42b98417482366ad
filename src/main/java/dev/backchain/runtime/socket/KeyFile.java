package dev.backchain.runtime.socket;

import dev.backchain.config.InputException;
import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.interfaces.RSAKey;
import java.security.spec.KeySpec;
import java.security.spec.PKCS8EncodedKeySpec;
import java.security.spec.RSAPrivateKeySpec;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.bouncycastle.asn1.ASN1Sequence;
import org.bouncycastle.asn1.pkcs.PKCSObjectIdentifiers;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.pkcs.RSAPrivateKey;
import org.bouncycastle.asn1.sec.ECPrivateKey;
import org.bouncycastle.asn1.x509.AlgorithmIdentifier;
import org.bouncycastle.asn1.x509.SubjectPublicKeyInfo;
import org.bouncycastle.openssl.EncryptionException;
import org.bouncycastle.openssl.bc.BcPEMDecryptorProvider;
import org.bouncycastle.util.io.pem.PemHeader;
import org.bouncycastle.util.io.pem.PemObject;
import org.bouncycastle.util.io.pem.PemReader;
import org.jspecify.annotations.Nullable;

/**
 * Reads the private keys that openssl writes. Bouncy Castle parses and decrypts them, and the result is a key of the
 * JDK's.
 *
 * <p>The jars hold only part of Bouncy Castle. Before you use another of its packages, add that to {@code src/pom.xml}.
 */
final class KeyFile {
    private static final Pattern KEY_START = Pattern.compile("-----BEGIN (RSA |EC |ENCRYPTED |)PRIVATE KEY-----");

    private static final String ENCRYPTED_PKCS8 = "ENCRYPTED PRIVATE KEY";

    /** openssl ignores the rest of a longer password. */
    private static final int MAX_PASSWORD_BYTES = 1023;

    private KeyFile() {}

    /**
     * Returns the first private key in {@code pem}, or throws an {@link InputException} that gives the cause.
     *
     * @param passwordFile the content of the password file, if there is one
     * @param certified the certificate's public key, which says what kind of key to expect
     */
    static PrivateKey read(String pem, byte @Nullable [] passwordFile, PublicKey certified) {
        PemObject block = firstKeyBlock(pem);
        PrivateKeyInfo key;
        if (!block.getType().equals(ENCRYPTED_PKCS8)
                && traditionalEncryption(block).isEmpty()) {
            try {
                key = parse(block.getType(), block.getContent(), certified);
            } catch (IOException | RuntimeException e) {
                throw damaged();
            }
        } else if (passwordFile == null) {
            throw new InputException("the key is encrypted; name a 'password-file' under 'tls'");
        } else {
            key = decryptAndParse(block, passwords(passwordFile), certified);
        }
        try {
            return KeyFactory.getInstance(certified.getAlgorithm()).generatePrivate(keySpec(key, certified));
        } catch (GeneralSecurityException | IOException | RuntimeException e) {
            throw new InputException(
                    "it is not the certificate's key, which is of the kind " + certified.getAlgorithm());
        }
    }

    /** Skips whatever comes before the key, such as EC parameters or certificates. The lines may be indented. */
    private static PemObject firstKeyBlock(String pem) {
        Matcher start = KEY_START.matcher(pem);
        if (!start.find()) {
            throw new InputException("it holds no RSA, EC or EdDSA private key in PEM");
        }
        String text = pem.substring(start.start()).lines().map(String::strip).collect(Collectors.joining("\n"));
        try (PemReader reader = new PemReader(new StringReader(text))) {
            return Objects.requireNonNull(reader.readPemObject());
        } catch (IOException | RuntimeException e) {
            throw damaged();
        }
    }

    /**
     * PKCS #1 and SEC 1 lack the algorithm's identifier, so it is taken from the certificate. Bouncy Castle's own {@code
     * PEMParser} is no use here: it refuses PKCS #1 with more than two primes.
     */
    private static PrivateKeyInfo parse(String blockType, byte[] encoded, PublicKey certified) throws IOException {
        AlgorithmIdentifier algorithm =
                SubjectPublicKeyInfo.getInstance(certified.getEncoded()).getAlgorithm();
        ASN1Sequence fields = ASN1Sequence.getInstance(encoded);
        return switch (blockType) {
            case "RSA PRIVATE KEY" -> new PrivateKeyInfo(algorithm, RSAPrivateKey.getInstance(fields));
            case "EC PRIVATE KEY" -> new PrivateKeyInfo(algorithm, ECPrivateKey.getInstance(fields));
            default -> Objects.requireNonNull(PrivateKeyInfo.getInstance(fields));
        };
    }

    /**
     * The passwords to try, as bytes in whatever encoding the file has. As for {@code openssl -passin file:}, the
     * password is the first line. If that ends in CRLF, openssl keeps the CR on Unix and drops it on Windows, so a key
     * may have been encrypted either way.
     */
    private static List<byte[]> passwords(byte[] file) {
        String start = new String(file, 0, Math.min(file.length, MAX_PASSWORD_BYTES), StandardCharsets.ISO_8859_1);
        return Stream.of("[\n\0]", "[\r\n\0]")
                .map(lineEnd -> start.split(lineEnd, 2)[0])
                .distinct()
                .map(password -> password.getBytes(StandardCharsets.ISO_8859_1))
                .toList();
    }

    private static PrivateKeyInfo decryptAndParse(PemObject block, List<byte[]> passwords, PublicKey certified) {
        Optional<String> traditional = traditionalEncryption(block);
        for (byte[] password : passwords) {
            try {
                byte[] plain = traditional.isPresent()
                        ? decryptTraditional(block.getContent(), traditional.get(), password)
                        : Pkcs8Decryption.decrypt(block.getContent(), password);
                return parse(block.getType(), plain, certified);
            } catch (InputException unsupported) {
                throw unsupported;
            } catch (IOException | RuntimeException wrongPassword) {
                // A wrong password gives bad padding or random bytes, on which the parser can fail in many ways.
            }
        }
        throw new InputException("the password is wrong, or the key is damaged");
    }

    /** openssl's traditional format gives the cipher and its initial vector in a header, as in {@code DES-CBC,0A1B...}. */
    private static Optional<String> traditionalEncryption(PemObject block) {
        List<?> headers = block.getHeaders();
        return headers.stream()
                .map(PemHeader.class::cast)
                .filter(header -> header.getName().equals("DEK-Info"))
                .map(PemHeader::getValue)
                .findFirst();
    }

    private static byte[] decryptTraditional(byte[] encrypted, String header, byte[] password) throws IOException {
        String[] cipherAndVector = header.split(",", 2);
        // Bouncy Castle takes the low byte of each character.
        char[] characters = new String(password, StandardCharsets.ISO_8859_1).toCharArray();
        try {
            return new BcPEMDecryptorProvider(characters)
                    .get(cipherAndVector[0])
                    .decrypt(encrypted, HexFormat.of().parseHex(cipherAndVector[1]));
        } catch (EncryptionException e) {
            // If a cipher has failed, its exception is the cause. With no cause, the cipher is unknown.
            if (e.getCause() == null) {
                throw Pkcs8Decryption.unsupported();
            }
            throw e;
        }
    }

    /** The JDK refuses an RSA key of more than two primes, but can sign with its modulus and exponent alone. */
    private static KeySpec keySpec(PrivateKeyInfo key, PublicKey certified) throws IOException {
        if (certified instanceof RSAKey certifiedRsa
                && key.getPrivateKeyAlgorithm().getAlgorithm().on(PKCSObjectIdentifiers.pkcs_1)) {
            RSAPrivateKey rsa = RSAPrivateKey.getInstance(key.parsePrivateKey());
            if (!rsa.getPrime1().multiply(rsa.getPrime2()).equals(rsa.getModulus())) {
                return new RSAPrivateKeySpec(rsa.getModulus(), rsa.getPrivateExponent(), certifiedRsa.getParams());
            }
        }
        return new PKCS8EncodedKeySpec(key.getEncoded());
    }

    private static InputException damaged() {
        return new InputException("the key is damaged");
    }
}
