package dev.backchain.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClusterFileTest {
    private static final Vocabulary WORDS = new Vocabulary(
                    List.of("segregated", "buddy", "free-list", "free-list:best", "bitmap", "partitions"),
                    List.of("backlinks", "backchain"),
                    List.of("backlink", "mark-sweep"))
            .withReferences(List.of("listing", "weighted", "leases"));

    private static ClusterConfig parse(String yaml) {
        return ClusterFile.parse("c.yaml", yaml, WORDS);
    }

    @Test
    void defaults() {
        ClusterConfig config = parse("nodes: 2");
        assertThat(config)
                .isEqualTo(ClusterConfig.of(2))
                .isNotEqualTo(ClusterConfig.of(2).withSeed(2));
        assertThat(config.node(2)).isEqualTo(NodeConfig.of(2));
        assertThat(config.node(1).heapBytes()).isEmpty();
        assertThat(config.link(1, 2).latency()).isEqualTo(Duration.ofNanos(100_000));
        assertThat(config.checked()).isTrue();
    }

    @Test
    void readsAndWritesTheReferenceProtocol() {
        ClusterConfig config = parse("references: Leases\nlease: 30s");
        assertThat(config)
                .isEqualTo(ClusterConfig.of(3).withReferences("leases").withLease(Duration.ofSeconds(30)));
        assertThat(parse(ClusterFile.write(config))).isEqualTo(config);
        assertThatThrownBy(() -> parse("seed: 1\nreferences: weigted")).hasMessageContainingAll("c.yaml:2", "weighted");
        assertThatThrownBy(() -> parse("lease: 1ms")).hasMessage("c.yaml:1: lease must be at least 20ms");
    }

    @Test
    void aNullLeavesItsKeyOutUnlessItIsQuoted() {
        assertThat(
                        parse(
                                "secret-file: null\ntls: ~\nheap: NULL\noptions: {marker: !!null ''}\nnodes: [{host: Null}, ~]"))
                .isEqualTo(ClusterConfig.of(2));
        assertThat(parse("secret-file: 'null'").secretFile())
                .hasValue(Path.of("null").toAbsolutePath());
        assertThatThrownBy(() -> parse("tls: {certificate: a, key: null, trusted: c}"))
                .hasMessage("c.yaml:1: the key 'key' is missing");
        assertThatThrownBy(() -> parse("without: [null]")).hasMessage("c.yaml:1: a safeguard has no value");
        assertThatThrownBy(() -> parse("seed: null\nseed: 2")).hasMessageContaining("repeated");
        assertThatThrownBy(() -> parse("sede: null")).hasMessageContaining("unknown key");
        for (String text : List.of("null", "~", "Null", "1e3", " a\n  b\n", "```", "a\u007f\u0085")) {
            ClusterConfig config = ClusterConfig.of(1).withCollectorOption("marker", text);
            assertThat(parse(ClusterFile.write(config))).isEqualTo(config);
        }
    }

    @Test
    void nodesInheritAndFlagsOverride() {
        ClusterConfig config = parse("nodes:\n- {id: 2, heap: 1k}\n- {id: 1, port: 9}\nheap: 2 MB\nallocator: Buddy");
        assertThat(config.withNodes(3).nodes())
                .extracting(node -> node.heapBytes().getAsLong())
                .containsExactly(2L << 20, 1024L, 2L << 20);
        assertThat(config.withNodes(1).nodes()).extracting(NodeConfig::port).containsExactly(9);
        assertThat(config.withAllocator("bitmap").withNodes(4).nodes())
                .extracting(NodeConfig::allocator)
                .containsOnly("bitmap");
        assertThat(config.node(2).allocator()).isEqualTo("buddy");
    }

    @Test
    void everythingReadsBackEqual() {
        ClusterConfig config = ClusterConfig.of(3)
                .withHeap(4097)
                .withPartitions(List.of(64L, 4096L))
                .withNode(NodeConfig.of(2)
                        .withHost("fe80::1")
                        .withPort(7)
                        .withAllocator("free-list:best")
                        .withTracking("backchain"))
                .withTransport(Transport.PROCESS)
                .withSeed(Long.MIN_VALUE)
                .withCollector("mark-sweep")
                .withCollectorOption("marker", "a \"b\"\\ #c:\t\u00a0😀\n")
                .withoutSafeguard("pin")
                .withoutSafeguard("touch")
                .withChecker(false)
                .withLinks(Links.of(new Link(Duration.ofNanos(1), Duration.ZERO, 1e-9))
                        .withLink(3, 1, Link.DEFAULT))
                .withOperationTimeout(Duration.ofMinutes(90))
                .withSilence(Duration.ofMillis(1))
                .withSecretFile(Path.of("my folder/../secret"))
                .withTls(new Tls(Path.of("a.pem"), Path.of("a.key"), Path.of("ca.pem")))
                .withKeyPasswordFile(Path.of("password"));
        assertThat(parse(ClusterFile.write(config))).isEqualTo(config).hasSameHashCodeAs(config);
        ClusterConfig largest = config.withNodes(Limits.MAX_NODES);
        assertThat(parse(ClusterFile.write(largest))).isEqualTo(largest);
        assertThat(config.withNodes(2).withNodes(3).link(3, 1).jitter()).isZero();
    }

    @Test
    void aFileAsPeopleSaveIt(@TempDir Path temporary) throws IOException {
        Path file = Files.createDirectory(temporary.resolve("my folder")).resolve("c.yaml");
        String yaml =
                "\ufeffSecret_File:\u00a0s\r\nTransport:\tSIM\r\n\r\nNodes:\r\n\t- port: 1\r\n\t  heap: 64 KB\r\n";
        Files.writeString(file, yaml, StandardCharsets.UTF_16LE);
        assertThat(ClusterFile.read(file, WORDS))
                .isEqualTo(ClusterConfig.of(1)
                        .withTransport(Transport.SIM)
                        .withSecretFile(file.resolveSibling("s"))
                        .withNode(NodeConfig.of(1).withPort(1).withHeap(65536)));
    }

    @Test
    void readyMadeAndDocumentedClustersAreValid() throws IOException {
        assertThat(ClusterFile.readyMadeNames())
                .allMatch(name -> ClusterFile.readyMade(name, WORDS).size() >= 3);
        assertThat(ClusterFile.readyMade("lossy-network", WORDS).link(1, 2))
                .isEqualTo(new Link(Duration.ofMillis(200), Duration.ofMillis(30), 0.02));
        assertThat(ClusterFile.read(Path.of("../examples/clusters/across-hosts.yaml"), WORDS)
                        .nodes())
                .noneMatch(NodeConfig::isLoopback);
        String[] blocks = Files.readString(Path.of("../docs/cluster-files.md")).split("```yaml\n");
        assertThat(List.of(blocks).subList(1, blocks.length))
                .isNotEmpty()
                .allMatch(block -> parse(block.split("```")[0]).size() > 1);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            nodes: 2;alocator: buddy                          | 2: unknown key 'alocator'; did you mean 'allocator'?
            nodes: 2;seed: 1;Nodes: 3                         | 3: the key 'nodes' is repeated
            allocator: budy                                   | 1: unknown allocator 'budy'; did you mean 'buddy'?
            nodes:;- port: 7;- host: localhost;  port: 7      | 4: nodes 1 and 2 both use port 7
            nodes:;- id: 2;- id: 2                            | 3: node 2 is listed twice
            nodes:;- id: 5                                    | 2: id must be from 1 to 1
            nodes:;- port: 1;  host: 127.0.0.1.example.org    | 3: '127.0.0.1.example.org' is not a loopback address
            nodes:;- host: 0.0.0.0                            | 2: '0.0.0.0' is not a loopback address
            nodes:;- host: localhost:80                       | 2: 'localhost:80' is not a host
            nodes:;- port: 70000                              | 2: port must be from 0 to 65535
            nodes: 2048                                       | 1: nodes must be from 1 to 2047
            nodes: []                                         | 1: nodes must be from 1 to 2047
            seed: 1;heap: 900g                                | 2: a heap must be from 256 bytes to 8191m
            heap:                                             | 1: heap has no value
            future: 1;version: 2                              | 2: this Backchain reads only
            links:;  loss: 1                                  | 2: loss must be at least 0 and less than 1
            links:;  overrides:;  - {from: 1, to: 4}          | 3: to must be from 1 to 3
            tls:;  key: k                                     | 2: the key 'certificate' is missing
            nodes 3                                           | 1: a cluster file must consist of 'key: value'
            seed: 1;nodes: [1,;}                              | 3: not valid YAML
            seed: 1;---;seed: 2                               | 2: a cluster file holds one YAML document
            nodes: &a [*a]                                    | 1: no finished value has the anchor 'a'
            ;                                                 | 1: the cluster file is empty
            """)
    void mistakesNameTheirLine(String yaml, String message) {
        assertThatThrownBy(() -> parse(yaml.replace(';', '\n')))
                .isInstanceOf(InputException.class)
                .hasMessageStartingWith("c.yaml:" + message);
    }

    @Test
    void whatEditorsAndKeyboardsLeaveIsNamed() {
        assertThat(parse("nodes:\n\t- port: 1\n\t- port: 2\n").size()).isEqualTo(2);
        assertThatThrownBy(() -> parse("links:\n\tlatency: 2ms\n  loss: 0.01\n"))
                .hasMessageStartingWith("c.yaml:3: not valid YAML")
                .hasMessageContaining("line 2 is indented with a tab");
        assertThatThrownBy(() -> parse("```yaml\nnodes: 2\n```\n"))
                .hasMessageContaining("1: this line is a Markdown fence");
        assertThatThrownBy(() -> parse("transport: \uff53\uff49\uff4d")).hasMessageEndingWith("did you mean 'sim'?");
        assertThatThrownBy(() -> parse("nodes: \u001b[1m2"))
                .hasMessageContaining("1: this line holds a terminal's escape");
    }

    @Test
    void aHeapPastTheJvmsMemoryIsRefused() {
        long bytes = Runtime.getRuntime().maxMemory() + 1;
        assertThatThrownBy(() -> parse("heap: " + bytes))
                .hasMessageStartingWith("c.yaml:1: a heap")
                .hasMessageContaining(bytes > Limits.MAX_HEAP_BYTES ? "8191m" : "-Xmx");
    }

    @Test
    void bombsAreRefused() {
        StringBuilder bomb = new StringBuilder("a0: &a0 [x, x]\n");
        for (int i = 1; i < 60; i++) {
            bomb.append("a%d: &a%d [*a%d, *a%d]\n".formatted(i, i, i - 1, i - 1));
        }
        assertThatThrownBy(() -> parse(bomb.toString())).hasMessageContaining("with its aliases expanded");
        assertThatThrownBy(() -> parse("nodes: " + "[".repeat(500_000)))
                .hasMessageStartingWith("c.yaml:1: values are nested");
    }
}
