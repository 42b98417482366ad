package dev.backchain.check;

import dev.backchain.check.Finding.Kind;
import dev.backchain.dsm.names.Names;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.NameOperation;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Judges what lookups and unbinds find, and knows which objects have names. */
final class NameChecker {
    /** Adds or removes a root. */
    interface Roots {
        void hold(long id, int change);
    }

    private final Map<String, NameHistory> histories = new LinkedHashMap<>();
    private final Map<String, Long> certainIds = new HashMap<>();
    private final CheckerSettings settings;
    private final FaultHistory faults;
    private final Roots roots;
    private final ShadowGraph graph;
    private final Consumer<Finding> findings;
    private long ticks;
    private long writesCalled;

    /** Rises whenever a write begins or ends, and with all else that may change a name. */
    private long changes;

    /**
     * The names that were written while the cluster may have been split. With more of them than nodes remember, an old
     * binding may come back.
     */
    private final Set<String> writtenDuringSplit = new HashSet<>();

    private boolean nodesMayHaveForgotten;

    /** What the names in {@link #histories} take at a node: now, and at most since the cluster last settled without faults. */
    private long bytes;

    private long peakBytes;

    NameChecker(
            CheckerSettings settings, FaultHistory faults, ShadowGraph graph, Roots roots, Consumer<Finding> findings) {
        this.settings = settings;
        this.faults = faults;
        this.roots = roots;
        this.graph = graph;
        this.findings = findings;
    }

    Checker.Outcome called(Call call) {
        String name = call.operation().name();
        NameHistory history = histories.computeIfAbsent(name, first -> {
            bytes += NodeLimits.nameBytes(first);
            peakBytes = Math.max(peakBytes, bytes);
            return new NameHistory();
        });
        long calledAt = ++ticks;
        long calledNanos = settings.clock().getAsLong();
        NameHistory.Write write =
                call.operation() instanceof NameOperation.Lookup ? null : history.write(call.id(), calledAt);
        if (!(call.operation() instanceof NameOperation.Bind)) {
            history.read(calledAt);
        }
        updateRoot(name, history);
        changes += write == null ? 0 : 1;
        writesCalled += write == null ? 0 : 1;
        long writesBefore = writesCalled;
        long bound = history.certainId();
        return (status, value) -> {
            changes += write == null ? 0 : 1;
            boolean missing = status == Status.NO_SUCH_NAME;
            if (write != null && missing) {
                history.withdraw(write, ++ticks);
            } else if (write != null) {
                history.wrote(write, status == Status.OK, ++ticks);
            }
            if (write != null && !nodesMayHaveForgotten && faults.mayHaveSplit(calledNanos)) {
                writtenDuringSplit.add(name);
                nodesMayHaveForgotten = writtenDuringSplit.size() > faults.namesRemembered();
            }
            boolean mustFind = missing
                    && bound != 0
                    && writesCalled == writesBefore
                    && survivesExclusions(name, bound, calledNanos);
            if (mustFind || ((missing || (write == null && status == Status.OK)) && !mayBeStale(name, calledNanos))) {
                judge(call, history, calledAt, missing ? 0 : value);
            }
            history.endRead(calledAt);
            updateRoot(name, history);
        };
    }

    /** A list is judged only if every name is certain, and stays so meanwhile. Its value is the hash of its bytes. */
    Checker.Outcome listed(Call call) {
        long changesBefore = changes;
        long calledNanos = settings.clock().getAsLong();
        boolean wasCertain = histories.values().stream().allMatch(NameHistory::isCertain);
        return (status, value) -> {
            if (status != Status.OK
                    || !wasCertain
                    || certainIds.values().stream().anyMatch(graph::isDoubtful)
                    || changes != changesBefore
                    || mayBeStale("", calledNanos)
                    || faults.mayHaveStalled(null, calledNanos)) {
                return;
            }
            List<String> bound = certainIds.entrySet().stream()
                    .filter(named -> !faults.isExcluded(graph.home(named.getValue())))
                    .map(Map.Entry::getKey)
                    .toList();
            if (value != (bound.isEmpty() ? 0 : Arrays.hashCode(NameOperation.ListNames.encode(bound)))) {
                findings.accept(Finding.of(
                        Kind.WRONG_VALUE, call.describe() + " did not give the " + bound.size() + " that were bound"));
            }
        };
    }

    int size() {
        return histories.size();
    }

    /** What the names may count for at a node. One that is unbound stays there while a silent node claims it. */
    long bytesAtNodes() {
        return faults.mayHaveStalled(null, settings.clock().getAsLong() - settings.timeoutNanos()) ? peakBytes : bytes;
    }

    void clear() {
        histories.clear();
        certainIds.clear();
    }

    /** Call when a life is excluded, and when an object is lost later. */
    void exclude() {
        changeAll(history -> history.exclude(this::mayBeLost, ++ticks));
    }

    private boolean mayBeLost(long id) {
        return graph.isDoubtful(id) || faults.isExcluded(graph.home(id));
    }

    void allowAnyValue() {
        changeAll(history -> history.allowAnyValue(++ticks));
    }

    void settle() {
        changeAll(history -> history.settle(++ticks));
        peakBytes = bytes;
    }

    /** The objects that may have a name; null if there is no telling. */
    @Nullable
    LongSet candidates() {
        LongSet ids = new LongOpenHashSet();
        return !nodesMayHaveForgotten && histories.values().stream().allMatch(history -> history.addCandidates(ids))
                ? ids
                : null;
    }

    /**
     * A crashed node may be the only one to know of a write that was made during a split. In real time a node may also seem
     * silent without any fault; a survey then lasts at least its grace period.
     */
    private boolean mayBeStale(String name, long calledNanos) {
        return nodesMayHaveForgotten
                || faults.mayHaveSplit(calledNanos)
                || (writtenDuringSplit.contains(name) && faults.mayHaveStalled(null, calledNanos))
                || (!settings.simulated()
                        && settings.clock().getAsLong() - calledNanos
                                >= Names.graceNanos(settings.timeoutNanos(), settings.silenceNanos()));
    }

    /** While nodes differ only in who is excluded, a name is still found if its object's home is not among those. */
    private boolean survivesExclusions(String name, long id, long calledNanos) {
        return settings.simulated()
                && !mayBeLost(id)
                && !nodesMayHaveForgotten
                && !writtenDuringSplit.contains(name)
                && !faults.hasSlowLink(null, calledNanos);
    }

    private void judge(Call call, NameHistory history, long calledAt, long found) {
        if (!history.found(calledAt, found, ++ticks)) {
            findings.accept(
                    found == 0
                            ? Finding.of(
                                    Kind.WRONG_VALUE, call.describe() + " found nothing, though it was bound all along")
                            : Finding.of(
                                    Kind.WRONG_VALUE,
                                    call.describe() + " found %s, which did not have that name meanwhile",
                                    found));
        }
    }

    private void changeAll(Consumer<NameHistory> change) {
        changes++;
        new LinkedHashMap<>(histories).forEach((name, history) -> {
            change.accept(history);
            updateRoot(name, history);
        });
    }

    /** A name counts as a root even if its home should wrongly let go of it. */
    private void updateRoot(String name, NameHistory history) {
        if (!history.equals(histories.get(name))) {
            return;
        }
        long id = history.certainId();
        Long before = id == 0 ? certainIds.remove(name) : certainIds.put(name, id);
        if (id != 0 && (before == null || before != id)) {
            roots.hold(id, 1);
        }
        if (before != null && before != id) {
            roots.hold(before, -1);
        }
        if (history.isBlank()) {
            histories.remove(name);
            bytes -= NodeLimits.nameBytes(name);
        }
    }
}
