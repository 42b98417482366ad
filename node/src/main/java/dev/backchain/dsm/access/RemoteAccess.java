package dev.backchain.dsm.access;

import dev.backchain.dsm.MemoryContext;
import dev.backchain.dsm.references.References;
import dev.backchain.heap.Heap;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.Cell;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.message.AccessMessage;
import dev.backchain.protocol.message.AccessMessage.Answer;
import dev.backchain.protocol.message.Message;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Sends this node's requests to the homes of other nodes' objects, and takes their answers to the callers. */
public final class RemoteAccess {
    /** Makes the message of a request, given the number that its answer is to repeat. */
    public interface Question {
        Message numbered(int request);
    }

    /** @param read its message if it only reads. That of a write is not kept, since it may hold many bytes.
     * @param proxy is held until the answer comes; or 0
     * @param weight its share of the window, which is 0 if a pin already counts for it
     */
    private record Request(int home, @Nullable Message read, int proxy, int weight, Caller caller) {}

    private final Heap heap;
    private final PeerLinks links;
    private final References references;
    private final Replicas replicas;
    private final AllocationRetryQueue retries;

    /** By number. */
    private final List<@Nullable Request> open = new ArrayList<>();

    private final IntArrayList vacantNumbers = new IntArrayList();

    /** The numbers of the requests that wait for a word to change. They may stay open for ever. */
    private final IntSet watching = new IntOpenHashSet(0);

    private final int[] weightsByNode;
    private final int[] writesByNode;

    public RemoteAccess(MemoryContext context, References references, Replicas replicas, AllocationRetryQueue retries) {
        this.heap = context.heap();
        this.links = context.links();
        this.references = references;
        this.replicas = replicas;
        this.retries = retries;
        this.weightsByNode = new int[links.membership().nodes() + 1];
        this.writesByNode = new int[weightsByNode.length];
        context.messages().on(Answer.TYPE, this::onAnswer);
    }

    /** Answers a load from a replica if it can, and returns whether it has. */
    public boolean loadFromReplica(Caller caller, int proxy, Cell cell) {
        // A load must not overtake this node's own stores.
        return writesByNode[Ids.node(heap.home(proxy))] == 0 && replicas.load(caller, proxy, cell);
    }

    public void load(Caller caller, int proxy, Cell cell) {
        askHome(caller, proxy, 1, request -> new AccessMessage.Load(request, heap.id(proxy), cell));
    }

    public void loadBytes(Caller caller, int proxy, int offset, int length) {
        int weight = NodeLimits.weight(Math.min(length, NodeLimits.BYTES_PER_ACCESS));
        askHome(caller, proxy, weight, request -> new AccessMessage.ReadBytes(request, heap.id(proxy), offset, length));
    }

    /** {@code target} is what a slot is to point to, or 0. */
    public void store(Caller caller, int proxy, Update update, int target) {
        long id = heap.id(proxy);
        int pin = target == 0 ? 0 : references.depart(target, heap.home(proxy));
        references.hold(proxy);
        Message message = messageFor(nextNumber(), id, update, target == 0 ? 0 : heap.id(target), pin);
        send(new Request(heap.home(proxy), null, proxy, pin == 0 ? update.weight() : 0, caller), message);
    }

    /** Sends a request that changes nothing in the object to its home. */
    public void askHome(Caller caller, int proxy, int weight, Question question) {
        references.hold(proxy);
        Message message = question.numbered(nextNumber());
        send(new Request(heap.home(proxy), message, proxy, weight, caller), message);
    }

    /** Sends a request that is about no object of which this node has a proxy. */
    public void ask(Caller caller, int life, int weight, Question question) {
        Message message = question.numbered(nextNumber());
        send(new Request(life, message, 0, weight, caller), message);
    }

    /** Asks the home to answer once the word does not hold {@code from}. Running the result makes it answer at once. */
    @SuppressWarnings("ReferenceEquality") // Another request may have the number by the time that it is run.
    public Runnable awaitChange(Caller caller, int proxy, Cell word, long from) {
        long id = heap.id(proxy);
        int home = heap.home(proxy);
        int number = nextNumber();
        watching.add(number);
        ask(caller, home, 0, request -> new AccessMessage.AwaitChange(request, id, word, from));
        Request asked = open.get(number);
        return () -> {
            if (open.get(number) == asked && watching.remove(number)) {
                links.send(home, new AccessMessage.StopWaiting(number));
            }
        };
    }

    /** Hands a reference that another node has sent to whoever is to hold it, as soon as its proxy finds room. */
    public void deliver(Caller caller, int from, long id, int pin) {
        // A bad id is refused now, while there is a sender to blame.
        links.membership().learn(Ids.home(id));
        if (!tryDeliver(caller, from, id, pin, false)) {
            retries.add(lastTry -> tryDeliver(caller, from, id, pin, lastTry));
        }
    }

    /** {@code ref} is what {@link References#arrive} has returned. */
    public static void answerArrival(Caller caller, long id, int ref) {
        if (ref > 0 || ref == References.LOST) {
            caller.answer(Status.OK, id, ref);
        } else {
            caller.answer(References.failure(ref));
        }
    }

    /** An excluded home will never answer. */
    public void viewChanged() {
        replicas.dropLost();
        for (int number = 0; number < open.size(); number++) {
            Request request = open.get(number);
            if (request != null && links.membership().isExcluded(request.home)) {
                request.caller.answer(Status.LOST);
                remove(number, request);
            }
        }
    }

    /** How many requests are open, not counting those that wait for a word to change. */
    public int size() {
        return open.size() - vacantNumbers.size() - watching.size();
    }

    /** The weight of the open requests to this life, leaving out those that a pin counts for. */
    public int weightFor(int life) {
        return weightsByNode[Ids.node(life)];
    }

    private static Message messageFor(int request, long id, Update update, long targetId, int pin) {
        if (update instanceof Update.Set set) {
            return new AccessMessage.Store(request, id, set.cell(), set.cell().isSlot() ? targetId : set.value(), pin);
        } else if (update instanceof Update.Compare compare) {
            long value = compare.cell().isSlot() ? targetId : compare.value();
            return new AccessMessage.Compare(request, id, compare.cell(), value, pin, compare.expected());
        } else if (update instanceof Update.Add add) {
            return new AccessMessage.Add(request, id, add.cell(), add.delta());
        }
        Update.Bytes bytes = (Update.Bytes) update;
        return new AccessMessage.WriteBytes(request, id, bytes.offset(), bytes.bytes());
    }

    private void onAnswer(int from, Answer answer) {
        Request request = answer.request() < open.size() ? open.get(answer.request()) : null;
        if (request == null || request.home != from) {
            throw new ProtocolException("an answer to nothing that was asked");
        }
        if (answer.mayReplicate() && request.read instanceof AccessMessage.Load load) {
            replicas.keep(request.proxy, load.cell(), answer.value());
        }
        if (request.read instanceof AccessMessage.ReadBytes read && answer.status() == Status.OK) {
            if (answer.bytes().length != read.length()) {
                throw new ProtocolException("an answer with other bytes than were asked for");
            }
            request.caller.answer(answer.bytes());
        } else if (answer.pin() == 0) {
            request.caller.answer(answer.status(), answer.value(), 0);
        } else {
            deliver(request.caller, from, answer.value(), answer.pin());
        }
        remove(answer.request(), request);
    }

    private boolean tryDeliver(Caller caller, int from, long id, int pin, boolean lastTry) {
        if (links.membership().isExcluded(from)) {
            caller.answer(Status.LOST);
            return true;
        }
        int ref = references.arrive(from, id, pin);
        if (ref == References.NO_ROOM && !lastTry) {
            return false;
        }
        if (ref == References.NO_ROOM) {
            references.decline(from, id, pin);
            retries.refuse(caller);
            return true;
        }
        answerArrival(caller, id, ref);
        if (ref > 0) {
            references.letGo(ref);
        }
        return true;
    }

    /** The number that the next request will have. */
    private int nextNumber() {
        return vacantNumbers.isEmpty() ? open.size() : vacantNumbers.topInt();
    }

    private void send(Request request, Message message) {
        count(request, 1);
        if (vacantNumbers.isEmpty()) {
            open.add(request);
        } else {
            open.set(vacantNumbers.popInt(), request);
        }
        links.send(request.home, message);
    }

    private void remove(int number, Request request) {
        open.set(number, null);
        watching.remove(number);
        vacantNumbers.add(number);
        count(request, -1);
        if (request.proxy != 0) {
            references.letGo(request.proxy);
        }
    }

    private void count(Request request, int change) {
        int node = Ids.node(request.home);
        weightsByNode[node] += request.weight * change;
        writesByNode[node] += request.read == null ? change : 0;
        assert weightsByNode[node] >= 0 && writesByNode[node] >= 0 : "more requests have ended than were sent";
    }
}
