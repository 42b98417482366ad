package dev.backchain.runtime.socket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.EnvironmentException;
import dev.backchain.cluster.Handle;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.Transport;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Keys and certificates as openssl writes them. */
@DisabledOnOs(OS.WINDOWS)
class CredentialsTest {
    /** Each case starts from an authority, a key, a password, and {@code sign}, which certifies the key. */
    private static final String START = """
            set -e
            ec="-algorithm EC -pkeyopt ec_paramgen_curve:P-256 -pkeyopt ec_param_enc:named_curve"
            pass=file:password
            echo 'open sesame ' > password
            cp ec.key node.key
            sign() {
              printf '%s\\n' "${2:-basicConstraints=CA:false}" > extensions
              openssl req -new -key node.key -passin $pass -subj /CN=node |
                openssl x509 -req -CA ca.pem -CAkey ca.key -set_serial 1 -days ${1:-2} -extfile extensions -out node.pem
            }
            """;

    @TempDir
    static Path folder;

    @BeforeAll
    static void makeAnAuthority() throws Exception {
        Process version = new ProcessBuilder("sh", "-c", "openssl version | grep -q '^OpenSSL [3-9]'").start();
        assumeTrue(version.waitFor() == 0, "needs OpenSSL 3");
        Files.createFile(folder.resolve("ec.key"));
        shell("openssl genpkey $ec -out ec.key; openssl genpkey $ec -out ca.key; openssl genrsa -out rsa.key 2048;"
                + "openssl genrsa -primes 3 -out three-primes.key 2048;"
                + "openssl req -x509 -key ca.key -subj /CN=authority -out ca.pem");
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "PRIVATE KEY|cp rsa.key node.key",
                "PRIVATE KEY|cp three-primes.key node.key",
                "RSA PRIVATE KEY|openssl rsa -in three-primes.key -traditional -out node.key",
                "RSA PRIVATE KEY|openssl rsa -in three-primes.key -traditional -aes128 -passout $pass -out node.key",
                "PRIVATE KEY|openssl genpkey -algorithm RSA-PSS -pkeyopt rsa_keygen_primes:3 -out node.key",
                "CERTIFICATE|cat ca.pem ec.key > node.key",
                "RSA PRIVATE KEY|openssl rsa -in rsa.key -traditional -out node.key",
                "EC PARAMETERS|openssl ecparam -name secp384r1 -genkey -out node.key",
                "PRIVATE KEY|openssl genpkey -algorithm ed25519 -out node.key",
                "PRIVATE KEY|openssl genpkey -algorithm RSA-PSS -pkeyopt rsa_keygen_bits:2048 -out node.key",
                "ENCRYPTED PRIVATE KEY|openssl genpkey -algorithm ed25519 -aes256 -pass $pass -out node.key",
                "ENCRYPTED PRIVATE KEY|openssl pkey -in rsa.key -des3 -passout $pass -out node.key",
                "ENCRYPTED PRIVATE KEY|openssl pkcs8 -topk8 -in ec.key -v2 aes128 -v2prf hmacWithSHA1 -passout $pass -out node.key",
                "ENCRYPTED PRIVATE KEY|openssl pkcs8 -topk8 -in ec.key -v1 PBE-SHA1-3DES -passout $pass -out node.key",
                "ENCRYPTED PRIVATE KEY|openssl pkcs8 -topk8 -in ec.key -scrypt -passout $pass -out node.key",
                "EC PRIVATE KEY|openssl ec -in ec.key -aes256 -passout $pass -out node.key",
                "RSA PRIVATE KEY|openssl rsa -in rsa.key -traditional -des3 -passout $pass -out node.key"
            })
    void everyKindOfKeyWorks(String label, String commands) throws Exception {
        shell(commands + "; sign");
        assertThat(folder.resolve("node.key")).content().startsWith("-----BEGIN " + label + "-----");
        assertTalks(config(", password-file: password"));
    }

    /** The password is a format for printf. */
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {"s\\303\\251same|pkcs8 -topk8 -v1 PBE-SHA1-3DES", "sesame\\r\\n|pkey -aes256"})
    void unusualPasswordsWork(String password, String encryption) throws Exception {
        shell("printf '" + password + "' > password; openssl " + encryption
                + " -in ec.key -passout $pass -out node.key; sign");
        assertTalks(config(", password-file: password"));
    }

    @Test
    void aNodeInItsOwnProcessGetsThePasswordToo() throws Exception {
        shell("openssl pkey -in ec.key -aes256 -passout $pass -out node.key; sign");
        assertThatThrownBy(() -> Cluster.start(config(""))).hasMessageContaining("name a 'password-file'");
        assertTalks(config(", password-file: password").withTransport(Transport.PROCESS));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "node.pem: the certificate expired at|sign -1",
                "node.pem: the certificate's extended key usage lacks clientAuth|sign 2 extendedKeyUsage=serverAuth",
                "node.pem: the certificate's extended key usage lacks serverAuth|sign 2 extendedKeyUsage=clientAuth",
                "KeyUsage does not allow digital signatures|sign 2 keyUsage=keyEncipherment",
                "issued by CN=other, is not trusted under|openssl req -x509 -key node.key -subj /CN=other -out node.pem",
                "node.key: the key does not match the certificate|sign; cp ca.key node.key",
                "node.key: it is not the certificate's key|sign; openssl rsa -in rsa.key -traditional -out node.key",
                "node.key: the password is wrong|sign; openssl pkey -in ec.key -aes256 -passout pass:other -out node.key",
                "node.key: the key's encryption is not|sign; openssl pkey -camellia256 -in ec.key -passout $pass -out node.key",
                "node.key: the key is damaged|sign; sed 3d ec.key > node.key",
                "node.pem: it holds no certificate|cp ec.key node.pem",
                "ec_param_enc:named_curve|openssl ec -in ec.key -param_enc explicit -out node.key; sign"
            })
    void whatCannotWorkIsRefusedWithItsCause(String cause, String commands) throws Exception {
        shell(commands);
        assertThatThrownBy(() -> Cluster.start(config(", password-file: password")))
                .isInstanceOf(InputException.class)
                .hasMessageContaining(cause);
    }

    /** The files agree with each other, but this key is bound to a digest that TLS 1.3 never signs with. */
    @Test
    void aHandshakeThatFailsEndsTheRunWithItsCause() throws Exception {
        shell("openssl genpkey -algorithm RSA-PSS -pkeyopt rsa_pss_keygen_md:sha224 -out node.key; sign");
        ClusterConfig config = config("");
        assertThatThrownBy(() -> assertTalks(config))
                .isInstanceOf(EnvironmentException.class)
                .hasMessageContaining("cannot connect to node 2: TLS failed");
    }

    private static void assertTalks(ClusterConfig config) {
        try (Cluster cluster = Cluster.start(config);
                Handle object = cluster.node(1).allocate();
                Handle remote = object.send(2)) {
            remote.write(7);
            assertThat(object.read()).isEqualTo(7);
        }
    }

    private static ClusterConfig config(String more) throws Exception {
        return Cluster.readConfig(Files.writeString(
                folder.resolve("cluster.yaml"),
                "nodes: 2\ntls: {certificate: node.pem, key: node.key, trusted: ca.pem" + more + "}"));
    }

    private static void shell(String commands) throws Exception {
        Process process = new ProcessBuilder("sh", "-c", START + commands)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        assertThat(process.waitFor()).as(output).isZero();
    }
}
