package dev.backchain.release;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.backchain.cluster.Cluster;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;

/** The jars hold only the packages of Bouncy Castle that {@code src/pom.xml} lists. That list must be enough. */
class BundledKeyReaderTest {
    private static final String RELOCATED = "dev/backchain/shaded/bouncycastle/";
    private static final Pattern CLASS_NAME = Pattern.compile("(dev/backchain/shaded|org)/bouncycastle/[\\w/$]+");

    @Test
    void theLibraryHoldsEveryClassThatReadingAKeyCanReach() throws Exception {
        Path library = Path.of(Cluster.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .toURI());
        assumeTrue(Files.isRegularFile(library), "needs the packaged library, as under 'mvn verify'");
        try (ZipFile jar = new ZipFile(library.toFile())) {
            List<String> entries = jar.stream().map(ZipEntry::getName).toList();
            assertThat(entries)
                    .noneMatch(name -> name.matches("org/bouncycastle/.*|META-INF/(.*\\.SF|services/java.security.*)"));

            Deque<String> pending = new ArrayDeque<>(entries.stream()
                    .filter(name -> name.matches("dev/backchain/runtime/socket/.*\\.class"))
                    .toList());
            Set<String> reached = new HashSet<>();
            while (!pending.isEmpty()) {
                String file = pending.remove();
                for (String used : classFilesNamedIn(jar, file)) {
                    assertThat(jar.getEntry(used))
                            .as("%s, used by %s", used, file)
                            .isNotNull();
                    if (reached.add(used)) {
                        pending.add(used);
                    }
                }
            }
            assertThat(reached)
                    .contains(RELOCATED + "util/io/pem/PemReader.class", RELOCATED + "crypto/engines/AESEngine.class");
        }
    }

    private static List<String> classFilesNamedIn(ZipFile jar, String file) throws IOException {
        String content = new String(jar.getInputStream(jar.getEntry(file)).readAllBytes(), StandardCharsets.ISO_8859_1);
        return CLASS_NAME
                .matcher(content)
                .results()
                .map(MatchResult::group)
                .map(name -> name + ".class")
                .toList();
    }
}
