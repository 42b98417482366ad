package dev.backchain.workload.scenario;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.ObjectId;
import dev.backchain.cluster.Pending;
import dev.backchain.text.Numbers;
import dev.backchain.workload.run.Narrator;
import java.util.HexFormat;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Starts the statements that are a single operation on the shared heap. These can run without being waited for. */
record SingleOperations(Cluster cluster, Labels labels, FateTracker fates, Narrator narrator) {
    /** {@code finish} waits for the operation, and deals with its result. */
    record Started(Pending<?> pending, Runnable finish) {}

    /** Returns null for a statement of another kind. */
    @Nullable
    Started start(Statement statement) {
        if (statement instanceof Statement.New it) {
            return then(cluster.node(it.node()).allocateAsync(it.slots(), it.bytes()), handle -> {
                labels.define(it.label(), handle);
                fates.add(handle.id());
            });
        } else if (statement instanceof Statement.Send it) {
            return then(labels.handle(it.node(), it.label()).sendAsync(it.to()), labels::keep);
        } else if (statement instanceof Statement.SetSlot it) {
            return set(it);
        } else if (statement instanceof Statement.Get it) {
            return then(labels.handle(it.node(), it.label()).getAsync(it.slot()), found -> finishGet(it, found));
        } else if (statement instanceof Statement.Write it) {
            return withoutResult(labels.handle(it.node(), it.label()).writeAsync(0, it.value()));
        } else if (statement instanceof Statement.Read it) {
            return then(labels.handle(it.node(), it.label()).readAsync(0), value -> finishRead(it, value));
        } else if (statement instanceof Statement.Size it) {
            Handle handle = labels.handle(it.node(), it.label());
            return then(it.inSlots() ? handle.slotsAsync() : handle.scalarBytesAsync(), count -> finishSize(it, count));
        } else if (statement instanceof Statement.Bind it) {
            return withoutResult(labels.handle(it.node(), it.label()).bindAsync(it.name()));
        } else if (statement instanceof Statement.Unbind it) {
            return withoutResult(cluster.node(actor(it.node())).unbindAsync(it.name()));
        } else if (statement instanceof Statement.Lookup it) {
            return then(cluster.node(it.node()).lookupAsync(it.name()), found -> finishLookup(it, found));
        }
        if (statement instanceof Statement.ListNames it) {
            return then(
                    cluster.node(it.node()).namesAsync(),
                    names -> narrator.say(names.isEmpty() ? "no name is bound" : "bound: " + String.join(" ", names)));
        }
        return startWeakOrMove(statement);
    }

    private @Nullable Started startWeakOrMove(Statement statement) {
        if (statement instanceof Statement.Weak it) {
            return then(labels.handle(it.node(), it.referent()).weakAsync(), weak -> keepFound(weak, it.label()));
        } else if (statement instanceof Statement.Deref it) {
            return then(labels.handle(it.node(), it.label()).referentAsync(), found -> finishDeref(it, found));
        } else if (statement instanceof Statement.Move it) {
            return withoutResult(labels.handle(it.node(), it.label()).moveToAsync(it.to()));
        } else if (statement instanceof Statement.Home it) {
            return then(
                    labels.handle(it.node(), it.label()).homeAsync(),
                    home -> narrator.say(it.label() + " is on node " + home));
        }
        return startOnBytes(statement);
    }

    private @Nullable Started startOnBytes(Statement statement) {
        if (statement instanceof Statement.WriteBytes it) {
            return withoutResult(labels.handle(it.node(), it.label())
                    .writeBytesAsync(it.offset(), HexFormat.of().parseHex(it.hex())));
        } else if (statement instanceof Statement.ReadBytes it) {
            return then(
                    labels.handle(it.node(), it.label()).readBytesAsync(it.offset(), it.length()),
                    bytes -> finishReadBytes(it, HexFormat.of().formatHex(bytes)));
        }
        return startAtomic(statement);
    }

    private @Nullable Started startAtomic(Statement statement) {
        if (statement instanceof Statement.Add it) {
            return then(
                    labels.handle(it.node(), it.label()).getAndAddAsync(0, it.delta()),
                    before -> finishAdd(it, before));
        } else if (statement instanceof Statement.Compare it) {
            return then(
                    labels.handle(it.node(), it.label()).compareAndSetAsync(0, it.expected(), it.value()),
                    swapped -> finishCompare(it.label(), it.expected(), it.value(), swapped, it.outcome()));
        } else if (statement instanceof Statement.CompareSlot it) {
            Handle source = labels.handle(it.node(), it.label());
            return then(
                    source.compareAndSetSlotAsync(
                            it.slot(), handleOrNull(it.node(), it.expected()), handleOrNull(it.node(), it.target())),
                    swapped -> finishCompare(
                            it.label() + "." + it.slot(), it.expected(), it.target(), swapped, it.outcome()));
        }
        return null;
    }

    /** The node that acts: the one that the statement names, or else the lowest that runs. */
    int actor(int node) {
        int[] running = cluster.controller().client().nodeStates().running();
        return node != Statement.ANY_NODE ? node : running.length == 0 ? 1 : running[0];
    }

    private static <T> Started then(Pending<T> pending, Consumer<T> use) {
        return new Started(pending, () -> use.accept(pending.await()));
    }

    private static Started withoutResult(Pending<@Nullable Void> pending) {
        return new Started(pending, pending::await);
    }

    private Started set(Statement.SetSlot set) {
        Handle source = labels.handle(set.node(), set.label());
        String target = set.target();
        if (target == null) {
            return withoutResult(source.setAsync(set.slot(), null));
        }
        if (set.node() != Statement.ANY_NODE
                || labels.find(source.node(), target).isPresent()) {
            return withoutResult(source.setAsync(set.slot(), labels.handle(source.node(), target)));
        }
        try (Handle borrowed = labels.handle(Statement.ANY_NODE, target).send(source.node())) {
            return withoutResult(source.setAsync(set.slot(), borrowed));
        }
    }

    private @Nullable Handle handleOrNull(int node, @Nullable String label) {
        return label == null ? null : labels.handle(node, label);
    }

    private void finishGet(Statement.Get get, Optional<Handle> found) {
        String slot = get.label() + "." + get.slot();
        found.ifPresent(handle -> keepFound(handle, get.as()));
        ObjectId id = found.map(Handle::id).orElse(null);
        String label = id == null ? null : labels.label(id.bits());
        String expected = get.expected();
        if (id == null && get.as() != null) {
            throw StatementFailure.impossible(slot + " is null, so there is nothing to call " + get.as());
        } else if (!get.compares()) {
            narrator.say(slot + " is " + label);
        } else if (!Objects.equals(id, expected == null ? null : labels.id(expected))) {
            throw StatementFailure.unexpected("expected " + expected + ", but got " + label);
        }
    }

    private void finishDeref(Statement.Deref deref, Optional<Handle> found) {
        found.ifPresent(handle -> keepFound(handle, null));
        ObjectId id = found.map(Handle::id).orElse(null);
        String label = id == null ? null : labels.label(id.bits());
        String expected = deref.expected();
        if (!deref.compares()) {
            narrator.say(deref.label() + (id == null ? " is empty" : " refers to " + label));
        } else if (!Objects.equals(id, expected == null ? null : labels.id(expected))) {
            throw StatementFailure.unexpected("expected " + expected + ", but got " + label);
        }
    }

    private void finishLookup(Statement.Lookup lookup, Handle found) {
        keepFound(found, lookup.as());
        narrator.say(lookup.name() + " is " + labels.label(found.id().bits())
                + (labels.hasLabel(found.id()) ? "" : "; use that id as its label, or add 'as LABEL'"));
    }

    private void keepFound(Handle found, @Nullable String label) {
        if (label != null) {
            labels.name(label, found.id());
        }
        fates.add(found.id());
        labels.keep(found);
    }

    private void finishAdd(Statement.Add add, long before) {
        if (add.before().isEmpty()) {
            narrator.say(add.label() + " was " + before + ", and is " + (before + add.delta()));
        } else if (add.before().getAsLong() != before) {
            throw StatementFailure.unexpected("expected " + add.before().getAsLong() + " before, but it was " + before);
        }
    }

    private void finishCompare(
            String place, @Nullable Object old, @Nullable Object fresh, boolean swapped, Optional<Boolean> wanted) {
        String outcome =
                swapped ? place + " was " + old + ", and is " + fresh : place + " was not " + old + ", and stays";
        if (wanted.isEmpty()) {
            narrator.say(swapped + ": " + outcome);
        } else if (wanted.get() != swapped) {
            throw StatementFailure.unexpected("expected " + wanted.get() + ", but " + outcome);
        }
    }

    private void finishReadBytes(Statement.ReadBytes read, String hex) {
        if (read.expectedHex().isEmpty()) {
            narrator.say(read.label() + " has " + hex + " at " + read.offset());
        } else if (!read.expectedHex().get().equals(hex)) {
            throw StatementFailure.unexpected("expected " + read.expectedHex().get() + ", but read " + hex);
        }
    }

    private void finishRead(Statement.Read read, long value) {
        if (read.expected().isEmpty()) {
            narrator.say(read.label() + " = " + value);
        } else if (read.expected().getAsLong() != value) {
            throw StatementFailure.unexpected("expected " + read.expected().getAsLong() + ", but read " + value);
        }
    }

    private void finishSize(Statement.Size size, int count) {
        String has = size.label() + " has " + Numbers.count(count, size.inSlots() ? "slot" : "scalar byte");
        if (size.expected().isEmpty()) {
            narrator.say(has);
        } else if (size.expected().getAsLong() != count) {
            throw StatementFailure.unexpected("expected " + size.expected().getAsLong() + ", but " + has);
        }
    }
}
