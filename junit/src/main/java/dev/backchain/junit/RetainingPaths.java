package dev.backchain.junit;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.ObjectId;
import dev.backchain.protocol.Ids;
import dev.backchain.runtime.inspect.HeapView;
import dev.backchain.runtime.inspect.RootPaths;
import java.util.ArrayList;
import java.util.List;

/** Says what keeps objects alive, in one sentence for each of the first few. */
final class RetainingPaths {
    private static final int MAX_EXPLAINED = 5;

    private RetainingPaths() {}

    static List<String> of(Cluster cluster, List<ObjectId> objects) {
        return explain(HeapView.of(cluster.controller().client()), objects);
    }

    static List<String> ofAll(Cluster cluster) {
        HeapView view = HeapView.of(cluster.controller().client());
        return explain(view, view.objects().stream().map(ObjectId::new).toList());
    }

    private static List<String> explain(HeapView view, List<ObjectId> objects) {
        RootPaths paths = new RootPaths(view);
        List<String> lines = new ArrayList<>();
        objects.stream().limit(MAX_EXPLAINED).forEach(id -> lines.add(paths.explain(id.bits(), Ids::show)));
        if (objects.size() > MAX_EXPLAINED) {
            lines.add("and " + (objects.size() - MAX_EXPLAINED) + " more");
        }
        return lines;
    }
}
