package dev.backchain.dsm.moves;

import dev.backchain.dsm.access.AllocationRetryQueue;
import dev.backchain.dsm.access.Caller;
import dev.backchain.dsm.references.MovableReferences;
import dev.backchain.heap.Heap;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Refusal;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.message.MessageDispatcher;
import dev.backchain.protocol.message.MoveMessage;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;

/** All moves that one node takes part in: as the old home, as the new one, or as a holder. */
public final class Moves implements MovableReferences.RegistrationListener {
    private record Key(int from, long number) {}

    private final MoveContext context;
    private final Heap heap;
    private final Holder holder;
    private final MoveRequests requests;
    private final Drain drain;
    private final List<Departure> departures = new ArrayList<>(0);
    private final Map<Key, Arrival> arrivals = new LinkedHashMap<>(0);

    /** The objects that are leaving, or that have arrived in a move that is not over. Neither may begin another. */
    private final BitSet moving = new BitSet(0);

    private final Int2ObjectMap<Departure> departuresByRef = new Int2ObjectOpenHashMap<>(0);
    private long lastNumber;
    private int openDepartures;

    public Moves(MoveContext context) {
        this.context = context;
        this.heap = context.heap();
        this.holder = new Holder(context);
        this.requests = new MoveRequests(context, this);
        this.drain = new Drain(context, this);
        context.protocol().listen(this);
        MessageDispatcher messages = context.memory().messages();
        messages.on(MoveMessage.Request.TYPE, requests::onRequest);
        messages.on(MoveMessage.Reserve.TYPE, this::onReserve);
        messages.on(MoveMessage.Pause.TYPE, holder::onPause);
        messages.on(MoveMessage.Contents.TYPE, this::onContents);
        messages.on(
                MoveMessage.Name.TYPE,
                (from, name) -> arrival(from, name.move()).addName(name));
        messages.on(MoveMessage.Commit.TYPE, this::onCommit);
        messages.on(MoveMessage.Moved.TYPE, holder::onMoved);
        messages.on(MoveMessage.End.TYPE, (from, end) -> end(new Key(from, end.move())));
        messages.on(MoveMessage.Resume.TYPE, holder::onResume);
    }

    /** For a client of this node, which holds the block. */
    public void move(Caller caller, int ref, int to) {
        requests.add(caller, ref, to);
    }

    /** See {@link MoveOperation.Drain}. */
    public void drain(Caller caller, int to, int count) {
        drain.step(caller, to, count);
    }

    /** Whether this node takes no new objects. */
    public boolean isDraining() {
        return drain.isUnderWay();
    }

    public boolean isForwarder(int ref) {
        return departuresByRef.containsKey(ref) && departuresByRef.get(ref).isForwarding();
    }

    /** How many moves and requests wait for another node. */
    public int waits() {
        return openDepartures + arrivals.size() + holder.waits() + requests.size();
    }

    /** Goes on with whatever has been waiting, and returns whether there was something. */
    public boolean step() {
        if (waits() == 0 && departures.isEmpty()) {
            return false;
        }
        boolean hasWorked = holder.step();
        for (int i = 0; i < departures.size(); i++) {
            hasWorked |= departures.get(i).step();
        }
        hasWorked |= departures.removeIf(Departure::isOver);
        return requests.step() || hasWorked;
    }

    public long wakeAtNanos() {
        long nanos = Long.MAX_VALUE;
        for (int i = 0; i < departures.size(); i++) {
            nanos = Math.min(nanos, departures.get(i).wakeAtNanos());
        }
        return nanos;
    }

    /** An excluded old home will neither commit nor end its moves. */
    public void viewChanged() {
        List.copyOf(arrivals.keySet()).stream()
                .filter(key -> context.isExcluded(key.from))
                .forEach(this::end);
    }

    @Override
    public void registering(int ref, int life) {
        if (moving.get(ref) && departuresByRef.containsKey(ref)) {
            departuresByRef.get(ref).registering(ref, life);
        }
    }

    @Override
    public void registered(int ref, int life) {
        if (moving.get(ref) && departuresByRef.containsKey(ref)) {
            departuresByRef.get(ref).registered(ref, life);
        }
    }

    boolean isMoving(int ref) {
        return moving.get(ref);
    }

    /** Moves these objects, once this heap has room for their proxies. */
    void start(IntList refs, int to, Caller caller) {
        if (context.links().isSilent(to)) {
            caller.answer(Status.UNREACHABLE, to, 0);
            return;
        }
        IntList spares = new IntArrayList(refs.size());
        refs.forEach(ref -> {
            moving.set(ref);
            heap.addRoot(ref);
        });
        AllocationRetryQueue.Work attempt = lastTry -> {
            for (int spare;
                    spares.size() < refs.size() && (spare = heap.relocation().allocateSpare(0, 0)) != 0; ) {
                spares.add(spare);
            }
            if (spares.size() == refs.size() && !context.isExcluded(to)) {
                depart(refs, spares, to, caller);
            } else if (lastTry || context.isExcluded(to)) {
                spares.forEach(heap.relocation()::freeSpare);
                refs.forEach(moving::clear);
                if (context.isExcluded(to)) {
                    caller.answer(Status.LOST);
                } else {
                    context.retries().refuse(caller);
                }
            } else {
                return false;
            }
            refs.forEach(heap::removeRoot);
            return true;
        };
        if (!attempt.attempt(false)) {
            context.retries().add(attempt);
        }
    }

    private void depart(IntList refs, IntList spares, int to, Caller caller) {
        Caller ended = (status, value, none) -> {
            refs.forEach(ref -> {
                moving.clear(ref);
                departuresByRef.remove(ref);
            });
            openDepartures--;
            caller.answer(status, value, 0);
        };
        Departure departure =
                new Departure(context, ++lastNumber, refs, spares, to, ended, () -> requests.turnBack(refs));
        refs.forEach(ref -> departuresByRef.put(ref, departure));
        departures.add(departure);
        openDepartures++;
        departure.start();
    }

    private void onReserve(int from, MoveMessage.Reserve reserve) {
        Arrival arrival = new Arrival(context, from, reserve.objects());
        if (arrivals.putIfAbsent(new Key(from, reserve.move()), arrival) != null) {
            throw new ProtocolException("two moves have one number");
        }
        Caller caller = context.caller(from, reserve.request());
        if (isDraining()) {
            caller.refuse(Refusal.DRAINING);
        } else {
            arrival.reserve(caller);
        }
    }

    private void onContents(int from, MoveMessage.Contents contents) {
        Arrival arrival = arrival(from, contents.move());
        arrival.addContents(contents.words());
        if (contents.isLast()) {
            arrival.fill(context.caller(from, contents.request()));
        }
    }

    private void onCommit(int from, MoveMessage.Commit commit) {
        Arrival arrival = arrival(from, commit.move());
        BooleanSupplier arePinsGone = arrival.commit();
        arrival.refs.forEach(moving::set);
        context.caller(from, commit.request()).answer(Status.OK);
        holder.leave(from, arrival.refs, arePinsGone);
    }

    private void end(Key key) {
        Arrival arrival = arrival(key.from, key.number);
        arrivals.remove(key);
        if (arrival.isCommitted()) {
            arrival.refs.forEach(moving::clear);
            arrival.end();
        } else {
            arrival.callOff();
        }
    }

    private Arrival arrival(int from, long number) {
        Arrival arrival = arrivals.get(new Key(from, number));
        if (arrival == null) {
            throw new ProtocolException("no room was reserved for that move");
        }
        return arrival;
    }
}
