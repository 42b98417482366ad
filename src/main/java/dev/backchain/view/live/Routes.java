package dev.backchain.view.live;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.EnvironmentException;
import dev.backchain.config.InputException;
import dev.backchain.runtime.host.EnvironmentFailure;
import dev.backchain.text.Numbers;
import dev.backchain.view.report.LivePage;
import io.netty.handler.codec.http.HttpMethod;
import io.netty.handler.codec.http.HttpResponseStatus;
import io.netty.handler.codec.http.QueryStringDecoder;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Answers the request for each path. This waits for the nodes, so it must not run on an event loop. */
final class Routes {
    private final Cluster cluster;
    private final Map<String, Supplier<Reply>> views;
    private final Map<String, Consumer<QueryStringDecoder>> faults;

    Routes(Cluster cluster, String attach, @Nullable Path labelsFile) {
        this.cluster = cluster;
        LivePage page = new LivePage(cluster.controller(), labelsFile);
        views = Map.of(
                "/", () -> Reply.ok("text/html", page.html(attach)),
                "/state", () -> Reply.ok("application/json", page.state()),
                "/metrics",
                        () -> Reply.ok(
                                "text/plain; version=0.0.4",
                                Metrics.of(cluster.controller().counters().read())));
        faults = Map.of(
                "/partition", uri -> partition(parameter(uri, "nodes")),
                "/heal", uri -> cluster.faults().heal(),
                "/crash", uri -> cluster.faults().crash(node(parameter(uri, "node"))),
                "/exclude", uri -> cluster.faults().exclude(node(parameter(uri, "node"))),
                "/restart", uri -> cluster.faults().restart(node(parameter(uri, "node"))));
    }

    static String parameter(QueryStringDecoder uri, String name) {
        return String.join(",", uri.parameters().getOrDefault(name, List.of()));
    }

    Reply answer(HttpMethod method, QueryStringDecoder uri) {
        Supplier<Reply> view = views.get(uri.path());
        Consumer<QueryStringDecoder> fault = faults.get(uri.path());
        try {
            if (view != null && method.equals(HttpMethod.GET)) {
                return view.get();
            }
            if (fault != null && method.equals(HttpMethod.POST)) {
                fault.accept(uri);
                return Reply.text(HttpResponseStatus.OK, "done");
            }
        } catch (InputException e) {
            return Reply.text(HttpResponseStatus.BAD_REQUEST, String.valueOf(e.getMessage()));
        } catch (EnvironmentException | EnvironmentFailure | IllegalStateException e) {
            return Reply.text(HttpResponseStatus.SERVICE_UNAVAILABLE, String.valueOf(e.getMessage()));
        }
        return view == null && fault == null
                ? Reply.text(HttpResponseStatus.NOT_FOUND, "there is no such page")
                : Reply.methodNotAllowed(view == null ? HttpMethod.POST : HttpMethod.GET);
    }

    private int node(String text) {
        return (int) Numbers.parse("the node", text, 1, cluster.config().size());
    }

    private void partition(String nodes) {
        List<Integer> side = Arrays.stream(nodes.split(",", -1))
                .filter(text -> !text.isEmpty())
                .map(this::node)
                .distinct()
                .toList();
        List<Integer> rest = IntStream.rangeClosed(1, cluster.config().size())
                .boxed()
                .filter(node -> !side.contains(node))
                .toList();
        if (side.isEmpty() || rest.isEmpty()) {
            throw new InputException("choose some of the nodes to cut off, but not all");
        }
        cluster.faults().partition(List.of(side, rest));
    }
}
