package dev.backchain.view.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.EnvironmentException;
import dev.backchain.config.ClusterConfig;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class LiveServerTest {
    private final Cluster cluster = Cluster.start(ClusterConfig.of(3));
    private final LiveServer server = LiveServer.start(cluster, 0, "--attach", null);
    private final int port = URI.create(server.address()).getPort();
    private final String host = "Host: 127.0.0.1:" + port;
    private final String bearer = "Authorization: Bearer " + server.token();

    @AfterEach
    void stop() {
        server.close();
        cluster.close();
    }

    @Test
    void nothingIsServedWithoutTheToken() throws IOException {
        for (String request :
                new String[] {"GET /", "GET /state", "GET /metrics?token=", "POST /crash?node=1&token=0"}) {
            assertThat(send(request, host)).startsWith("HTTP/1.1 401").doesNotContain(server.token());
        }
        assertThat(send("GET /metrics?token=" + server.token(), host)).contains("backchain_node_up{node=\"1\"} 1");
    }

    @Test
    void anotherHostOrOriginIsRefusedEvenWithTheToken() throws IOException {
        assertThat(send("GET /state", bearer, "Host: localhost.invalid:" + port))
                .startsWith("HTTP/1.1 403");
        assertThat(send("GET /state", bearer)).startsWith("HTTP/1.1 4");
        assertThat(send("POST /crash?node=1", bearer, host, "Origin: http://127.0.0.1:1"))
                .startsWith("HTTP/1.1 403");
        assertThat(send("POST /crash?node=1", bearer, host, "Origin: null")).startsWith("HTTP/1.1 403");
        assertThat(send("GET /state", bearer, host, "Origin: http://127.0.0.1:" + port))
                .startsWith("HTTP/1.1 200")
                .doesNotContain("crashed");
    }

    @Test
    void badRequestsAreExplained() throws IOException {
        assertThat(ask("GET /crash?node=1")).startsWith("HTTP/1.1 405").contains("\r\nAllow: POST\r\n");
        assertThat(ask("DELETE /metrics")).startsWith("HTTP/1.1 405").contains("\r\nAllow: GET\r\n");
        assertThat(ask("POST /crash?node=4")).startsWith("HTTP/1.1 400").contains("the node");
        assertThat(ask("POST /crash")).startsWith("HTTP/1.1 400");
        assertThat(ask("POST /partition?nodes=1,2,3"))
                .startsWith("HTTP/1.1 400")
                .contains("not all");
        assertThat(ask("GET /state?%zz")).startsWith("HTTP/1.1 400");
        assertThat(ask("GET /pom.xml")).startsWith("HTTP/1.1 404");
    }

    @Test
    void faultsShowInTheStateAndTheMetrics() throws IOException {
        cluster.node(2).allocate();
        ask("POST /partition?nodes=1,2");
        assertThat(ask("GET /state")).contains("\"blocked\":[3]", "\"blocked\":[1,2]", "\"id\":\"2:1\"");
        ask("POST /heal");
        assertThat(ask("GET /state")).doesNotContain("\"blocked\":[3]");
        assertThat(ask("GET /metrics")).contains("# TYPE backchain_objects gauge", "backchain_objects{node=\"2\"} 1\n");
        ask("POST /crash?node=2");
        assertThat(ask("GET /metrics"))
                .contains("backchain_node_up{node=\"2\"} 0")
                .doesNotContain("backchain_objects{node=\"2\"}");
        ask("POST /restart?node=2");
        assertThat(ask("GET /metrics"))
                .containsOnlyOnce("backchain_node_up{node=\"2\"}")
                .contains("backchain_node_incarnation{node=\"2\"} 2");
    }

    @Test
    void aTakenPortIsNamed() {
        assertThatThrownBy(() -> LiveServer.start(cluster, port, "", null))
                .isInstanceOf(EnvironmentException.class)
                .hasMessageContaining("port " + port);
    }

    private String ask(String request) throws IOException {
        return send(request, host, bearer);
    }

    /** By hand, because Java's HTTP client will not send a Host of the caller's choosing. */
    private String send(String request, String... headers) throws IOException {
        try (Socket socket = new Socket("127.0.0.1", port)) {
            String text = request + " HTTP/1.1\r\n" + String.join("\r\n", headers) + "\r\n\r\n";
            socket.getOutputStream().write(text.getBytes(StandardCharsets.UTF_8));
            return new String(socket.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
        }
    }
}
