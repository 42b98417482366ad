package dev.backchain.runtime.socket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.backchain.config.InputException;
import java.math.BigInteger;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Security;
import java.security.interfaces.ECPrivateKey;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** openssl encrypts a known key in many ways, and the same key must come back. {@link CredentialsTest} has handshakes. */
@DisabledOnOs(OS.WINDOWS)
class KeyFileTest {
    private static final String LEGACY = " -provider legacy -provider default";

    @TempDir
    static Path folder;

    private static KeyPair pair;
    private static String plainPem;

    @BeforeAll
    static void makeAKey() throws Exception {
        assumeTrue(succeeds("openssl version | grep -q '^OpenSSL [3-9]'"), "needs OpenSSL 3");
        pair = KeyPairGenerator.getInstance("EC").generateKeyPair();
        plainPem = pem("PRIVATE KEY", pair.getPrivate().getEncoded());
        Files.writeString(folder.resolve("plain.key"), plainPem);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "pkcs8 -topk8 -v2 aes192 -v2prf hmacWithSHA224",
                "pkcs8 -topk8 -v2 aes256 -v2prf hmacWithSHA384",
                "pkcs8 -topk8 -v2 des3 -v2prf hmacWithSHA512",
                "pkcs8 -topk8 -v1 PBE-SHA1-2DES",
                "pkcs8 -topk8 -v1 PBE-SHA1-RC2-128" + LEGACY,
                "pkcs8 -topk8 -v1 PBE-SHA1-RC2-40" + LEGACY,
                "pkcs8 -topk8 -v1 PBE-SHA1-RC4-128" + LEGACY,
                "pkcs8 -topk8 -v1 PBE-SHA1-RC4-40" + LEGACY,
                "pkcs8 -topk8 -v1 PBE-MD5-DES" + LEGACY,
                "pkcs8 -topk8 -v1 PBE-SHA1-DES" + LEGACY,
                "pkcs8 -topk8 -v1 PBE-MD5-RC2-64" + LEGACY,
                "pkcs8 -topk8 -v1 PBE-SHA1-RC2-64" + LEGACY,
                "ec -aes192",
                "ec -des" + LEGACY
            })
    void readsEachSchemeAndRefusesAWrongPassword(String encryption) throws Exception {
        assumeTrue(!encryption.endsWith(LEGACY) || succeeds("openssl list -providers" + LEGACY), "needs old ciphers");
        byte[] password = bytes("s\u00c3\u00a9same\n");
        String pem = encrypt(encryption, password);
        assertThat(read(pem, password)).isEqualTo(secret());
        assertRefused(pem, "the password is wrong, or the key is damaged");
    }

    /** UTF-8 with a character beyond 16 bits, Latin-1, CRLF, a CR within the line, spaces, and a line that is cut off. */
    @Test
    void takesThePasswordFromItsFileAsOpensslDoes() throws Exception {
        for (String file : List.of(
                "s\u00c3\u00a9same \u00f0\u009f\u0094\u0091",
                "s\u00e9same\n",
                "sesame\r\nmore\r\n",
                "open\rsesame\n",
                " sesame \n",
                "long".repeat(300))) {
            for (String encryption : List.of(
                    "pkcs8 -topk8 -v2 des3",
                    "pkcs8 -topk8 -v1 PBE-SHA1-3DES",
                    "pkcs8 -topk8 -scrypt -scrypt_N 16",
                    "ec -des3")) {
                assertThat(read(encrypt(encryption, bytes(file)), bytes(file)))
                        .as("%s with %s", encryption, file)
                        .isEqualTo(secret());
            }
        }
        assertThat(Security.getProvider("BC")).isNull();
    }

    @Test
    void readsFilesThatWereSavedOnWindowsOrIndented() throws Exception {
        String pem = encrypt("ec -aes256", bytes("sesame\n"));
        assertThat(read("\ufeff" + pem.replace("\n", "\r\n"), bytes("sesame\r\n")))
                .isEqualTo(secret());
        assertThat(read(pem.indent(4), bytes("sesame"))).isEqualTo(secret());
    }

    @ParameterizedTest
    @ValueSource(strings = {"pkey -camellia128", "pkey -aria128", "ec -camellia128"})
    void tellsHowToConvertAnUnsupportedCipher(String encryption) throws Exception {
        assertRefused(
                encrypt(encryption, bytes("other")),
                "the key's encryption is not supported; 'openssl pkey -aes256' converts it");
    }

    @Test
    void refusesScryptSettingsThatWouldFillTheHeap() throws Exception {
        String pem = encrypt("pkcs8 -topk8 -scrypt -scrypt_N 16384 -scrypt_r 8", bytes("other"));
        byte[] encoded = Base64.getMimeDecoder().decode(pem.replaceAll("-----.*-----", ""));
        String costAndBlockSize = "\2\2\100\0\2\1";
        String costly = new String(encoded, StandardCharsets.ISO_8859_1)
                .replace(costAndBlockSize + "\10", costAndBlockSize + "\177");
        assertRefused(
                pem("ENCRYPTED PRIVATE KEY", bytes(costly)),
                "the key's scrypt settings need more than the limit of 32 MiB");
    }

    @Test
    void saysWhatIsWrongWithAFile() {
        assertRefused("", "it holds no RSA, EC or EdDSA private key in PEM");
        assertRefused(plainPem.substring(0, 60), "the key is damaged");
        assertRefused(plainPem.replaceFirst("\nM", "\n?"), "the key is damaged");
        for (String label : List.of("PRIVATE KEY", "RSA PRIVATE KEY", "EC PRIVATE KEY")) {
            assertRefused(pem(label, new byte[0]), "the key is damaged");
            assertRefused(pem(label, bytes("no key")), "the key is damaged");
        }
    }

    private static void assertRefused(String pem, String cause) {
        assertThatThrownBy(() -> read(pem, bytes("other")))
                .as(pem)
                .isInstanceOf(InputException.class)
                .hasMessage(cause);
    }

    private static BigInteger read(String pem, byte[] passwordFile) {
        return ((ECPrivateKey) KeyFile.read(pem, passwordFile, pair.getPublic())).getS();
    }

    private static BigInteger secret() {
        return ((ECPrivateKey) pair.getPrivate()).getS();
    }

    private static String encrypt(String encryption, byte[] passwordFile) throws Exception {
        Files.write(folder.resolve("password"), passwordFile);
        assertThat(succeeds("openssl " + encryption + " -in plain.key -passout file:password -out encrypted.key"))
                .as(encryption)
                .isTrue();
        return Files.readString(folder.resolve("encrypted.key"));
    }

    private static boolean succeeds(String command) throws Exception {
        return new ProcessBuilder("sh", "-c", command)
                        .directory(folder.toFile())
                        .start()
                        .waitFor()
                == 0;
    }

    private static String pem(String label, byte[] content) {
        return "-----BEGIN " + label + "-----\n" + Base64.getMimeEncoder().encodeToString(content) + "\n-----END "
                + label + "-----\n";
    }

    /** One byte for each character. */
    private static byte[] bytes(String text) {
        return text.getBytes(StandardCharsets.ISO_8859_1);
    }
}
