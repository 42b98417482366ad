package dev.backchain.workload.scenario;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Plays the statements that are one bulk call.
 *
 * <p>The client has a faster path for a list of handles that one call has returned and the next call takes, if the
 * program has not read the list in between. Scenarios should reach that path too. Labelling a group would read its
 * list, so a new group gets its labels only when they are needed.
 */
final class BulkCalls {
    /** A group that has no labels yet: the list that its allocation returned, and the list that each node holds now. */
    private record UnlabelledGroup(
            String group, Labels labels, List<Handle> allocated, Map<Integer, List<Handle>> held) {}

    private final Cluster cluster;
    private final FateTracker fates;
    private final Map<String, Integer> groupSizes = new HashMap<>();
    private @Nullable UnlabelledGroup unlabelled;

    BulkCalls(Cluster cluster, FateTracker fates) {
        this.cluster = cluster;
        this.fates = fates;
    }

    /** {@code labels} are those of the client that acts. */
    void play(Statement.Bulk statement, Labels labels) {
        if (playOnUnlabelled(statement)) {
            return;
        }
        labelAll();
        if (statement instanceof Statement.NewAll it) {
            List<Handle> made = cluster.node(it.node()).allocateAll(it.count(), it.slots(), it.bytes());
            groupSizes.put(it.group(), it.count());
            unlabelled = new UnlabelledGroup(it.group(), labels, made, new TreeMap<>(Map.of(it.node(), made)));
        } else if (statement instanceof Statement.SendAll it) {
            List<Handle> sent = expand(it.labels())
                    .map(label -> labels.handle(it.node(), label))
                    .toList();
            cluster.node(it.node()).sendAll(sent, it.to()).forEach(labels::keep);
        } else if (statement instanceof Statement.SetAll it) {
            setAll(it, labels);
        } else if (statement instanceof Statement.DropAll it) {
            List<Handle> dropped = expand(it.labels())
                    .distinct()
                    .map(label -> labels.handle(it.node(), label))
                    .toList();
            dropped.forEach(labels::remove);
            cluster.node(it.node()).closeAll(dropped);
        }
    }

    /** Labels the newest group. Call this before any statement that is not a bulk call. */
    void labelAll() {
        UnlabelledGroup group = unlabelled;
        unlabelled = null;
        if (group == null) {
            return;
        }
        for (int index = 0; index < group.allocated.size(); index++) {
            Handle handle = group.allocated.get(index);
            group.labels.introduce(DeclaredLabels.member(group.group, index), handle);
            fates.add(handle.id());
        }
        group.held.values().forEach(list -> list.forEach(group.labels::keep));
    }

    /** Plays the statement if it is about the unlabelled group alone. Otherwise it does nothing, and returns false. */
    private boolean playOnUnlabelled(Statement.Bulk statement) {
        UnlabelledGroup group = unlabelled;
        if (group != null
                && statement instanceof Statement.SendAll it
                && it.labels().equals(List.of(group.group))
                && !group.held.containsKey(it.to())) {
            List<Handle> held = group.held.get(it.node());
            if (held != null) {
                group.held.put(it.to(), cluster.node(it.node()).sendAll(held, it.to()));
            }
            return held != null;
        }
        if (group != null
                && statement instanceof Statement.DropAll it
                && it.labels().equals(List.of(group.group))) {
            List<Handle> held = group.held.remove(it.node());
            if (held != null) {
                cluster.node(it.node()).closeAll(held);
            }
            return held != null;
        }
        return false;
    }

    private void setAll(Statement.SetAll statement, Labels labels) {
        List<Handle> sources = new ArrayList<>();
        List<@Nullable Handle> targets = new ArrayList<>();
        for (Statement.SetSlot write : statement.writes()) {
            sources.add(labels.handle(write.node(), write.label()));
            targets.add(write.target() == null ? null : labels.handle(write.node(), write.target()));
        }
        int[] slots =
                statement.writes().stream().mapToInt(Statement.SetSlot::slot).toArray();
        cluster.node(statement.node()).setAll(sources, slots, targets);
    }

    private Stream<String> expand(List<String> labels) {
        return labels.stream()
                .flatMap(label -> groupSizes.containsKey(label)
                        ? IntStream.range(0, groupSizes.get(label))
                                .mapToObj(index -> DeclaredLabels.member(label, index))
                        : Stream.of(label));
    }
}
