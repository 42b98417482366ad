package dev.backchain.runtime.socket;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.EnvironmentException;
import dev.backchain.cluster.Handle;
import dev.backchain.config.ClusterConfig;
import dev.backchain.config.ClusterFile;
import dev.backchain.config.InputException;
import dev.backchain.config.Tls;
import dev.backchain.runtime.up.Ports;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TlsTest {

    @TempDir
    static Path folder;

    private static Tls ours;
    private static Tls theirs;

    @BeforeAll
    static void makeTwoAuthorities() throws Exception {
        TestCertificates certificates = new TestCertificates(folder);
        Process first = certificates.keytool("ours");
        Process second = certificates.keytool("theirs");
        ours = certificates.export(first, "ours");
        theirs = certificates.export(second, "theirs");
    }

    @Test
    void onlyTheRightAuthorityAndSecretGetIn() throws IOException {
        ClusterConfig plain = Ports.assign(ClusterConfig.of(2))
                .withSecretFile(Files.writeString(folder.resolve("secret"), TestNode.SECRET));
        ClusterConfig secure = plain.withTls(ours).withOperationTimeout(Duration.ofSeconds(9));
        try (Cluster cluster = Cluster.start(secure);
                Handle object = cluster.node(1).allocate();
                Handle remote = object.send(2)) {
            refused(plain.withTls(new Tls(theirs.certificate(), theirs.key(), ours.trusted())), "TLS");
            refused(plain.withTls(new Tls(ours.certificate(), ours.key(), theirs.trusted())), "TLS failed");
            refused(plain, "TLS");
            refused(
                    secure.withSecretFile(Files.writeString(folder.resolve("other"), "quite another secret")),
                    "did not accept the secret");

            for (int value = 1; value <= 7; value++) {
                cluster.faults().reconnect(1, 2);
                remote.write(value);
            }
            assertThat(object.read()).isEqualTo(7);
            try (Cluster attached = Cluster.attach(file(secure))) {
                assertThat(attached.stats().live()).isOne();
            }
        }
    }

    @Test
    void filesThatAreMissingOrNoPemAreBadInput() throws IOException {
        Path junk = Files.writeString(folder.resolve("junk.pem"), "junk");
        for (Path key : new Path[] {junk, folder.resolve("missing.pem")}) {
            assertThatThrownBy(() -> Cluster.start(
                            ClusterConfig.of(1).withTls(new Tls(ours.certificate(), key, ours.trusted()))))
                    .isInstanceOf(InputException.class)
                    .hasMessageContaining(key.toString());
        }
    }

    private static void refused(ClusterConfig config, String reason) throws IOException {
        Path file = file(config);
        assertThatThrownBy(() -> Cluster.attach(file))
                .isInstanceOf(EnvironmentException.class)
                .hasMessageContaining(reason);
    }

    private static Path file(ClusterConfig config) throws IOException {
        return Files.writeString(folder.resolve("cluster.yaml"), ClusterFile.write(config));
    }
}
