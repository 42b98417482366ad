package dev.backchain.scenario;

import dev.backchain.client.Client;
import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Faults;
import dev.backchain.cluster.Handle;
import dev.backchain.cluster.ObjectId;
import dev.backchain.cluster.OperationException;
import dev.backchain.cluster.Stats;
import dev.backchain.protocol.Status;
import dev.backchain.run.Narrator;
import dev.backchain.run.ResultText;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Plays statements on a cluster, one after another, for a scenario or for the shell. */
public final class Player {
    /** With more objects than this, saying what each settle has freed would cost more than the scenario. */
    private static final int MAX_WATCHED = 2000;

    private static final int MAX_NAMED = 12;

    private final Cluster cluster;
    private final Client client;
    private final Narrator narrator;
    private final Labels labels;
    private final Fates fates;
    private final Expectations expectations;
    private List<String> lastOrder = List.of();
    private long visitedAtLastSettle;

    public Player(Cluster cluster, Narrator narrator) {
        this.cluster = cluster;
        this.client = cluster.controller().client();
        this.narrator = narrator;
        this.labels = new Labels(client.roster());
        this.fates = new Fates(client);
        this.expectations = new Expectations(cluster, labels, fates);
    }

    /** Throws {@link StatementFailure} if it fails. */
    public void play(Statement statement) {
        try {
            dispatch(statement);
        } catch (OperationException | IndexOutOfBoundsException e) {
            throw StatementFailure.impossible(String.valueOf(e.getMessage()));
        }
    }

    /** An object's label, or its id if it has none. */
    public String label(long id) {
        return labels.label(id);
    }

    private void dispatch(Statement statement) {
        if (!access(statement) && !name(statement) && !fault(statement) && !observe(statement)) {
            throw OperationException.of(Status.REFUSED);
        }
    }

    /** This method and its three fellows each return whether the statement was one of theirs. */
    private boolean access(Statement statement) {
        if (statement instanceof Statement.New it) {
            Handle handle = cluster.node(it.node()).allocate(it.slots(), it.bytes());
            labels.define(it.label(), handle);
            fates.add(handle.id());
        } else if (statement instanceof Statement.Send it) {
            keep(labels.handle(it.node(), it.label()).send(it.to()));
        } else if (statement instanceof Statement.SetSlot it) {
            set(it);
        } else if (statement instanceof Statement.Get it) {
            get(it);
        } else if (statement instanceof Statement.Write it) {
            labels.handle(it.node(), it.label()).write(it.value());
        } else if (statement instanceof Statement.Read it) {
            long value = labels.handle(it.node(), it.label()).read();
            if (it.expected().isEmpty()) {
                narrator.say(it.label() + " = " + value);
            } else if (it.expected().getAsLong() != value) {
                throw StatementFailure.unexpected("expected " + it.expected().getAsLong() + ", but read " + value);
            }
        } else if (statement instanceof Statement.Drop it) {
            it.labels().forEach(label -> labels.drop(it.node(), label));
            client.awaitDrops();
        } else if (statement instanceof Statement.Compact it) {
            cluster.node(it.node()).compact();
        } else {
            return false;
        }
        return true;
    }

    private boolean name(Statement statement) {
        if (statement instanceof Statement.Bind it) {
            labels.handle(it.node(), it.label()).bind(it.name());
        } else if (statement instanceof Statement.Unbind it) {
            cluster.node(actor(it.node())).unbind(it.name());
        } else if (statement instanceof Statement.Lookup it) {
            Handle found = cluster.node(it.node()).lookup(it.name());
            narrator.say(it.name() + " is " + labels.label(found.id().bits()));
            keep(found);
        } else {
            return false;
        }
        return true;
    }

    private boolean fault(Statement statement) {
        Faults faults = cluster.faults();
        if (statement instanceof Statement.Hold it) {
            faults.hold(it.from(), it.to());
        } else if (statement instanceof Statement.Resume it) {
            faults.resume(it.from(), it.to());
        } else if (statement instanceof Statement.Partition it) {
            faults.partition(it.groups());
        } else if (statement instanceof Statement.Heal) {
            faults.heal();
        } else if (statement instanceof Statement.Reconnect it) {
            faults.reconnect(it.a(), it.b());
        } else if (statement instanceof Statement.Crash it) {
            fates.remember(it.node());
            faults.crash(it.node());
        } else if (statement instanceof Statement.Exclude it) {
            fates.remember(it.node());
            faults.exclude(it.node());
        } else if (statement instanceof Statement.Restart it) {
            fates.remember(it.node());
            faults.restart(it.node());
            labels.forget(it.node());
        } else if (statement instanceof Statement.Wait it) {
            cluster.sleep(it.duration());
        } else if (statement instanceof Statement.Gc it) {
            cluster.setAutomaticSearch(it.on());
        } else {
            return false;
        }
        return true;
    }

    private boolean observe(Statement statement) {
        if (statement instanceof Statement.Settle) {
            settle();
        } else if (statement instanceof Statement.Search it) {
            search(it.label());
        } else if (statement instanceof Statement.Why it) {
            narrator.say(expectations.view().why(labels.id(it.label()).bits(), labels::label));
        } else if (statement instanceof Statement.Show) {
            expectations.view().show(labels::label).forEach(narrator::say);
        } else if (statement instanceof Statement.ExpectState it) {
            expectations.check(it);
        } else if (statement instanceof Statement.ExpectObjects it) {
            expectations.checkObjects(it.count());
        } else if (statement instanceof Statement.ExpectOrder it) {
            if (!it.labels().equals(lastOrder)) {
                throw StatementFailure.unexpected("the order was " + String.join(" ", lastOrder));
            }
        } else if (statement instanceof Statement.ExpectError it) {
            expectError(it);
        } else {
            return false;
        }
        return true;
    }

    private int actor(int node) {
        int[] running = client.roster().running();
        return node != Statement.ANY_NODE ? node : running.length == 0 ? 1 : running[0];
    }

    private void keep(Handle handle) {
        if (labels.keep(handle)) {
            client.awaitDrops();
        }
    }

    private void set(Statement.SetSlot set) {
        Handle source = labels.handle(set.node(), set.label());
        String target = set.target();
        if (target == null) {
            source.set(set.slot(), null);
        } else if (set.node() != Statement.ANY_NODE
                || labels.find(source.node(), target).isPresent()) {
            source.set(set.slot(), labels.handle(source.node(), target));
        } else {
            try (Handle borrowed = labels.handle(Statement.ANY_NODE, target).send(source.node())) {
                source.set(set.slot(), borrowed);
            } finally {
                client.awaitDrops();
            }
        }
    }

    private void get(Statement.Get get) {
        Optional<Handle> found = labels.handle(get.node(), get.label()).get(get.slot());
        @Nullable
        String label = found.map(handle -> labels.label(handle.id().bits())).orElse(null);
        found.ifPresent(this::keep);
        if (!get.compares()) {
            narrator.say(get.label() + "." + get.slot() + " is " + label);
        } else if (!Objects.equals(label, get.expected())) {
            throw StatementFailure.unexpected("expected " + get.expected() + ", but got " + label);
        }
    }

    private void settle() {
        cluster.settle();
        if (fates.unfreed() > MAX_WATCHED) {
            return;
        }
        List<ObjectId> freed = fates.newlyFreed();
        Stats stats = cluster.stats();
        long visited = stats.visited() - visitedAtLastSettle;
        visitedAtLastSettle = stats.visited();
        String names = freed.stream()
                .limit(MAX_NAMED)
                .map(id -> labels.label(id.bits()))
                .collect(Collectors.joining(" ", "freed ", freed.size() > MAX_NAMED ? " ..." : ""));
        narrator.say((visited == 0 ? "" : "the collector examined " + ResultText.count(visited, "block") + "; ")
                + (freed.isEmpty() ? "nothing freed" : names) + "; " + ResultText.count(stats.live(), "object")
                + " left");
    }

    private void search(String label) {
        ObjectId id = labels.id(label);
        ShownSearch search = ShownSearch.run(client, id.bits());
        lastOrder = search.order(labels::label);
        search.describe(labels::label).forEach(narrator::say);
        narrator.say(
                search.foundRoot()
                        ? "a root reaches " + label + ": it is live"
                        : "no root was found: " + label + " is garbage, unless a silent node holds it");
    }

    private void expectError(Statement.ExpectError expected) {
        String wanted = "expected the error " + expected.kind().word();
        try {
            dispatch(expected.statement());
        } catch (OperationException e) {
            if (e.kind().toString().equals(expected.kind().word())) {
                return;
            }
            throw StatementFailure.unexpected(wanted + ", but got " + e.getMessage());
        }
        throw StatementFailure.unexpected(wanted + ", but the statement succeeded");
    }
}
