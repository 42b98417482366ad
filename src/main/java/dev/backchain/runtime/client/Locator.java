package dev.backchain.runtime.client;

import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.Whereabouts;
import dev.backchain.protocol.operation.ObjectOperation;
import dev.backchain.runtime.host.Backend;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Finds objects by their ids alone. It asks the node of birth first. If an object may have moved, it asks all nodes, until one
 * has it or two rounds bring the same answers, since the object may pass between two nodes while they are asked.
 */
public final class Locator {
    /**
     * Where an object is.
     *
     * @param status {@code OK} if the object is in a heap; otherwise {@code FREED}, {@code LOST} or {@code UNREACHABLE}
     * @param life its home, or the life that cannot be asked
     */
    public record Location(Status status, int life) {}

    private final Backend backend;
    private final ClientLock lock;
    private final NodeStates nodes;
    private final BatchDispatcher dispatcher;
    private boolean isClosed;

    Locator(Backend backend, ClientLock lock, NodeStates nodes, BatchDispatcher dispatcher) {
        this.backend = backend;
        this.lock = lock;
        this.nodes = nodes;
        this.dispatcher = dispatcher;
    }

    public Location locate(long id) {
        return locate(new long[] {id}).get(0);
    }

    /** At most {@link Batch#MAX_SIZE} ids. */
    public List<Location> locate(long[] ids) {
        List<Location> found = new ArrayList<>();
        lock.run(() -> {
            lock.checkRuns();
            start(ids, found::addAll);
            lock.waitUntil(() -> found.size() == ids.length);
        });
        return found;
    }

    /** The client goes away, so no search goes on. */
    void close() {
        isClosed = true;
    }

    /** In a shared cluster, another client may have moved objects. */
    boolean mayHaveMoved() {
        return nodes.hasMoves() || backend.isShared();
    }

    /** Under the lock, where {@code done} runs too. */
    void start(long[] ids, Consumer<List<Location>> done) {
        new Search(ids, done).askBirthplaces();
    }

    boolean canAsk(int life) {
        return nodes.status(life) == Status.OK && !nodes.isPaused(Ids.node(life));
    }

    /** When a program ends, its open batches are abandoned without their results. */
    private static Status statusOf(Batch batch, int index) {
        return batch.isDone() ? batch.results().status(index) : Status.UNREACHABLE;
    }

    private final class Search {
        private final long[] ids;
        private final Consumer<List<Location>> done;
        private final @Nullable Location[] found;

        /** By index: the departures that the last round has told of. */
        private Int2ObjectMap<Set<Whereabouts>> departures = new Int2ObjectOpenHashMap<>(0);

        private int rounds;
        private int unanswered;

        /** A life that may have an object and could not be asked in this round, or 0. */
        private int unasked;

        Search(long[] ids, Consumer<List<Location>> done) {
            this.ids = ids;
            this.done = done;
            this.found = new Location[ids.length];
        }

        void askBirthplaces() {
            IntList asked = open();
            asked.removeIf((int index) -> nodes.hasMoves() && !canAsk(Ids.home(ids[index])));
            Batch batch = dispatcher.newBatch(asked.size());
            asked.forEach(index -> batch.add(Ids.home(ids[index]), new ObjectOperation.Exists(ids[index])));
            send(batch, () -> {
                for (int i = 0; i < asked.size(); i++) {
                    Status status = statusOf(batch, i);
                    if (status != Status.OK && !mayHaveMoved()) {
                        found[asked.getInt(i)] = new Location(status, batch.answerer(i));
                    } else {
                        read(batch, i, asked.getInt(i));
                    }
                }
                askAll();
            });
        }

        private void askAll() {
            IntList asked = open();
            if (asked.isEmpty()) {
                done.accept(Arrays.stream(found).map(Objects::requireNonNull).toList());
                return;
            }
            Int2ObjectMap<Set<Whereabouts>> before = departures;
            departures = new Int2ObjectOpenHashMap<>(0);
            unasked = 0;
            unanswered = 1;
            Runnable answered = () -> {
                if (--unanswered == 0) {
                    endRound(before);
                }
            };
            for (int node = 1; node <= nodes.nodes(); node++) {
                int life = nodes.life(node);
                if (canAsk(life)) {
                    unanswered++;
                    ask(life, asked, answered);
                } else if (!nodes.isExcluded(life)) {
                    unasked = life;
                }
            }
            answered.run();
        }

        private void ask(int life, IntList asked, Runnable then) {
            Batch batch = dispatcher.newBatch(asked.size());
            asked.forEach(index -> batch.add(life, new ObjectOperation.Exists(ids[index])));
            send(batch, () -> {
                for (int i = 0; i < asked.size(); i++) {
                    read(batch, i, asked.getInt(i));
                }
                then.run();
            });
        }

        private void read(Batch batch, int result, int index) {
            Status status = statusOf(batch, result);
            Whereabouts answer =
                    status == Status.OK ? Whereabouts.of(batch.results().value(result)) : Whereabouts.UNKNOWN;
            unasked = status == Status.UNREACHABLE ? batch.answerer(result) : unasked;
            if (answer.kind() == Whereabouts.Kind.LEFT) {
                departures.computeIfAbsent(index, first -> new HashSet<>()).add(answer);
            } else if (answer.kind() != Whereabouts.Kind.UNKNOWN) {
                found[index] = new Location(
                        answer.kind() == Whereabouts.Kind.HERE ? Status.OK : Status.FREED, batch.answerer(result));
            }
        }

        private void endRound(Int2ObjectMap<Set<Whereabouts>> before) {
            if (++rounds > 1) {
                open().forEach(index -> {
                    if (Objects.equals(before.get(index), departures.get(index))) {
                        found[index] = conclude(Ids.home(ids[index]), departures.getOrDefault(index, Set.of()));
                    }
                });
            }
            askAll();
        }

        /** For an object that no node has. */
        private Location conclude(int birthplace, Set<Whereabouts> trail) {
            int[] homes = IntStream.concat(
                            IntStream.of(birthplace), trail.stream().mapToInt(Whereabouts::life))
                    .toArray();
            int gone = Arrays.stream(homes)
                    .filter(nodes::mayHaveLostObjects)
                    .findFirst()
                    .orElse(0);
            if (unasked != 0 && (gone == 0 || mayHaveMoved() || !trail.isEmpty())) {
                return new Location(Status.UNREACHABLE, unasked);
            }
            return new Location(gone == 0 ? Status.FREED : Status.LOST, gone);
        }

        private IntList open() {
            return IntArrayList.toList(IntStream.range(0, ids.length).filter(index -> found[index] == null));
        }

        private void send(Batch batch, Runnable then) {
            if (lock.hasEnded() || isClosed) {
                return;
            }
            dispatcher.dispatch(batch, batch.size() == 0 ? Client.ALL_NODES : Ids.node(batch.answerer(0)));
            if (batch.isDone()) {
                then.run();
            } else {
                batch.listen(then);
            }
        }
    }
}
