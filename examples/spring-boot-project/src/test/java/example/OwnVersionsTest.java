package example;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.protobuf.StringValue;
import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.junit.WithCluster;
import io.netty.util.Version;
import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.junit.jupiter.api.Test;

class OwnVersionsTest {
    @Test
    @WithCluster(nodes = 2, transport = "sim")
    void inTheSimulator(Cluster cluster) throws IOException {
        storeAMessage(cluster);
    }

    @Test
    @WithCluster(nodes = 2, transport = "netty")
    void onSockets(Cluster cluster) throws IOException {
        storeAMessage(cluster);
    }

    @Test
    @WithCluster(nodes = 2, transport = "process")
    void inProcesses(Cluster cluster) throws IOException {
        storeAMessage(cluster);
    }

    @Test
    void theProjectKeepsItsNetty() {
        assertTrue(Version.identify().get("netty-handler").artifactVersion().startsWith("4.1."));
    }

    @Test
    void theLibraryHasNoClassOutsideItsOwnPackages() throws Exception {
        File library = new File(Cluster.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .toURI());
        try (JarFile jar = new JarFile(library)) {
            List<String> foreign = jar.stream()
                    .map(JarEntry::getName)
                    .filter(name -> name.endsWith(".class") && !name.startsWith("dev/backchain/"))
                    .toList();
            assertEquals(List.of(), foreign);
        }
    }

    /** The project's protobuf encodes the bytes, and Backchain's carries them. */
    private static void storeAMessage(Cluster cluster) throws IOException {
        byte[] bytes = StringValue.of("hello").toByteArray();
        try (Handle cell = cluster.node(1).allocate(0, bytes.length);
                Handle far = cell.send(2)) {
            cell.writeBytes(0, bytes);
            assertEquals(
                    "hello",
                    StringValue.parseFrom(far.readBytes(0, bytes.length)).getValue());
        }
    }
}
