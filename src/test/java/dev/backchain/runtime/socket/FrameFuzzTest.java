package dev.backchain.runtime.socket;

import static dev.backchain.protocol.wire.OperationKind.OP_ACQUIRE_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_ADD_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_ALLOCATE_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_BIND_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_COMPACT_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_COMPARE_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_DROP_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_EXISTS_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_LOAD_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_LOOKUP_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_READ_BYTES_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_SEARCH_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_SEND_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_STORE_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_UNBIND_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_WATCH_VALUE;
import static dev.backchain.protocol.wire.OperationKind.OP_WRITE_BYTES_VALUE;
import static dev.backchain.protocol.wire.RecordKind.ADD_VALUE;
import static dev.backchain.protocol.wire.RecordKind.ADOPT_VALUE;
import static dev.backchain.protocol.wire.RecordKind.ANSWER_VALUE;
import static dev.backchain.protocol.wire.RecordKind.BIND_VALUE;
import static dev.backchain.protocol.wire.RecordKind.COMPARE_VALUE;
import static dev.backchain.protocol.wire.RecordKind.FETCH_VALUE;
import static dev.backchain.protocol.wire.RecordKind.HURRIED_VALUE;
import static dev.backchain.protocol.wire.RecordKind.HURRY_VALUE;
import static dev.backchain.protocol.wire.RecordKind.INVALIDATED_VALUE;
import static dev.backchain.protocol.wire.RecordKind.INVALIDATE_VALUE;
import static dev.backchain.protocol.wire.RecordKind.LOAD_VALUE;
import static dev.backchain.protocol.wire.RecordKind.READ_BYTES_VALUE;
import static dev.backchain.protocol.wire.RecordKind.REGISTERED_VALUE;
import static dev.backchain.protocol.wire.RecordKind.REGISTER_VALUE;
import static dev.backchain.protocol.wire.RecordKind.RELEASE_VALUE;
import static dev.backchain.protocol.wire.RecordKind.RETIRE_VALUE;
import static dev.backchain.protocol.wire.RecordKind.STORE_VALUE;
import static dev.backchain.protocol.wire.RecordKind.SURVEYED_VALUE;
import static dev.backchain.protocol.wire.RecordKind.SURVEY_VALUE;
import static dev.backchain.protocol.wire.RecordKind.TRANSFER_VALUE;
import static dev.backchain.protocol.wire.RecordKind.UNPIN_VALUE;
import static dev.backchain.protocol.wire.RecordKind.WORD_VALUE;
import static dev.backchain.protocol.wire.RecordKind.WRITE_BYTES_VALUE;
import static dev.backchain.runtime.socket.TestNode.LIFE;
import static dev.backchain.runtime.socket.TestNode.PEER;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.backchain.config.ClusterConfig;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.MessageKind;
import dev.backchain.gc.backlink.BacklinkPlan;
import dev.backchain.net.Membership;
import dev.backchain.protocol.Frame;
import dev.backchain.protocol.Handshake;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.wire.ClientMessage;
import dev.backchain.protocol.wire.Hello;
import dev.backchain.protocol.wire.LinkFault;
import dev.backchain.protocol.wire.Query;
import dev.backchain.protocol.wire.View;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

/** Damaged messages never hang or kill a node. {@code -Dfuzz.factor=N} tries N times as many. */
class FrameFuzzTest {
    private static final int FACTOR = Integer.getInteger("fuzz.factor", 1);
    private static final int OTHER = Ids.life(3, 1);
    private static final long A = Ids.id(LIFE, 1, 0);
    private static final long B = Ids.id(LIFE, 2, 0);
    private static final long X = Ids.id(PEER, 1, 0);
    private static final long Y = Ids.id(OTHER, 1, 0);
    private static final long PASS = 1L << Ids.LIFE_BITS | PEER;
    private static final long OWN_PASS = 1L << Ids.LIFE_BITS | LIFE;
    private static final long[] ODD = {
        0,
        1,
        2,
        3,
        4,
        5,
        -1,
        255,
        1 << 24,
        Integer.MAX_VALUE,
        Integer.MIN_VALUE,
        Long.MAX_VALUE,
        Long.MIN_VALUE,
        A,
        B,
        X,
        Y,
        LIFE,
        PEER,
        OTHER,
        PASS,
        OWN_PASS,
        Ids.life(1, 2),
        Ids.life(3, 2),
        Ids.life(4, 1),
        Ids.id(LIFE, 3, 0),
        Membership.excluded(LIFE)
    };

    /** Each is a kind and its words. */
    private static final List<List<Object>> RECORDS = List.of(
            List.of(TRANSFER_VALUE, 2, Y, Guest.SESSION, 50),
            List.of(LOAD_VALUE, 1, A, 0),
            List.of(LOAD_VALUE, 1, A, 1),
            List.of(STORE_VALUE, 2, A, 2, X, 3),
            List.of(STORE_VALUE, 2, B, 1, 42, 0),
            List.of(TRANSFER_VALUE, 2, Y, Guest.SESSION, 50, 3, X),
            List.of(COMPARE_VALUE, 2, A, 0, X, 3, B),
            List.of(ADD_VALUE, 2, B, 1, 42),
            List.of(READ_BYTES_VALUE, 2, A, 1, 5),
            List.of(WRITE_BYTES_VALUE, 2, A, 1, 5, 77),
            List.of(RELEASE_VALUE, A, B),
            List.of(BIND_VALUE, 3, A, "name", PASS),
            List.of(FETCH_VALUE, 4, "name", 1),
            List.of(ANSWER_VALUE, 0, 0, Y, 4, 1),
            List.of(INVALIDATE_VALUE, X),
            List.of(INVALIDATED_VALUE, A),
            List.of(REGISTER_VALUE, B),
            List.of(REGISTERED_VALUE, Y),
            List.of(UNPIN_VALUE, 2),
            List.of(ADOPT_VALUE, B, 2),
            List.of(RELEASE_VALUE, A),
            List.of(SURVEY_VALUE, 1, "name"),
            List.of(RETIRE_VALUE, "name", PASS, PEER),
            List.of(SURVEYED_VALUE, 1, PASS, PEER),
            List.of(WORD_VALUE, Membership.excluded(OTHER)),
            List.of(HURRY_VALUE, 1),
            List.of(HURRIED_VALUE, 1, 0, OTHER),
            List.of(searchKind("SEARCH"), PASS, X, 1000, 1L << 28, 4, 0),
            List.of(searchKind("SEARCH"), PASS, A, 1000, 1L << 29, 0, 0, OTHER),
            List.of(searchKind("SEARCHED"), OWN_PASS, 0, 1, 1, A, 5, 0, 1, OTHER, X, PEER),
            List.of(searchKind("LIVE"), PASS, A, 5, 3, X, 1),
            List.of(searchKind("RISEN"), 0, A, 5, 2),
            List.of(searchKind("POLL"), PASS),
            List.of(searchKind("POLLED"), OWN_PASS, 0),
            List.of(searchKind("WATCH"), PASS),
            List.of(searchKind("CHANGED"), OWN_PASS),
            List.of(searchKind("VERDICT"), PASS),
            List.of(searchKind("END"), PASS));

    private static final List<List<Object>> OPERATIONS = List.of(
            List.of(OP_ALLOCATE_VALUE, 20, 2, 8),
            List.of(OP_ACQUIRE_VALUE, 21, A),
            List.of(OP_SEND_VALUE, 22, 1, PEER),
            List.of(OP_LOAD_VALUE, 23, 1, 0),
            List.of(OP_STORE_VALUE, 24, 1, 0, 2),
            List.of(OP_STORE_VALUE, 24, 3, 1, 7),
            List.of(OP_DROP_VALUE, 25, 2),
            List.of(OP_BIND_VALUE, 26, 1, "name", 1),
            List.of(OP_UNBIND_VALUE, 27, "name", 2),
            List.of(OP_LOOKUP_VALUE, 28, "name"),
            List.of(OP_ALLOCATE_VALUE, 40, 2, 8, 3),
            List.of(OP_SEND_VALUE, 44, 1, PEER, 2, 3),
            List.of(OP_DROP_VALUE, 0, 1, 2),
            List.of(OP_COMPARE_VALUE, 32, 1, 0, 2, B),
            List.of(OP_ADD_VALUE, 33, 3, 1, 7),
            List.of(OP_READ_BYTES_VALUE, 34, 1, 2, 4),
            List.of(OP_WRITE_BYTES_VALUE, 35, 3, 2, 4, 99),
            List.of(OP_WATCH_VALUE, 36, B),
            List.of(OP_COMPACT_VALUE, 29),
            List.of(OP_EXISTS_VALUE, 30, B),
            List.of(OP_SEARCH_VALUE, 31, A));

    private interface Round {
        void play(TestNode node, Random random) throws Exception;
    }

    @Test
    void beforeTheHandshake() {
        fuzz(60, (node, random) -> {
            try (Guest guest = new Guest(node)) {
                guest.finishWith(damage(Arrays.copyOf(Guest.greeting(Handshake.VERSION), 100), random));
            }
        });
    }

    @Test
    void bytesAfterTheHandshake() {
        fuzz(100, (node, random) -> {
            ByteArrayOutputStream stream = new ByteArrayOutputStream();
            Hello hello = Hello.newBuilder().setLife(PEER).setBoot(1).build();
            stream.writeBytes(Guest.framed(hello.toByteArray()));
            byte[] frame = Guest.framed(
                    new Frame(1, 0, records(RECORDS, random)).pack().toByteArray());
            stream.writeBytes(damage(frame, random));
            try (Guest guest = new Guest(node).enter();
                    Guest other = new Guest(node).enter()) {
                guest.finishWith(stream.toByteArray());
                other.finishWith(damage(Guest.framed(hello.toByteArray()), random));
            }
        });
    }

    @Test
    void recordsOfAPeer() {
        fuzz(200, (node, random) -> {
            try (Guest client = new Guest(node).as(0);
                    Guest peer = new Guest(node).as(PEER)) {
                populate(client, peer);
                if (random.nextBoolean()) {
                    client.submit(Guest.record(Guest.record(new Records(), OP_DROP_VALUE, 8, 1), OP_DROP_VALUE, 9, 2));
                    client.result(9);
                }
                ByteArrayOutputStream stream = new ByteArrayOutputStream();
                for (int sequence = 2; sequence < 30; sequence++) {
                    stream.writeBytes(Guest.framed(new Frame(sequence, 0, records(RECORDS, random))
                            .pack()
                            .toByteArray()));
                }
                peer.finishWith(stream.toByteArray());
                client.ask(Query.newBuilder().setProgress(true));
                client.ask(Query.newBuilder().setHeapFrom(1));
            }
        });
    }

    @Test
    void operationsAndQueriesOfAClient() {
        fuzz(200, (node, random) -> {
            try (Guest client = new Guest(node).as(0);
                    Guest peer = new Guest(node).as(PEER);
                    Guest asker = new Guest(node).as(0)) {
                populate(client, peer);
                for (int i = 0; i < 4; i++) {
                    client.submit(records(OPERATIONS, random));
                    if (!isStillWelcome(client)) {
                        break;
                    }
                }
                asker.finishWith(Guest.framed(damagedQuery(random)));
            }
        });
    }

    private static int searchKind(String name) {
        List<String> names = new BacklinkPlan()
                .messageKinds().stream().map(MessageKind::name).toList();
        assertThat(names).contains(name);
        return CollectorContext.FIRST_KIND + names.indexOf(name);
    }

    /** A ring of A and B, both sent to the peer, with a proxy for X that B points to, a load and a lookup under way. */
    private static void populate(Guest client, Guest peer) throws IOException {
        Records first = new Records();
        Guest.record(first, OP_ALLOCATE_VALUE, 1, 2, 8);
        Guest.record(first, OP_ALLOCATE_VALUE, 2, 2, 8);
        Guest.record(first, OP_SEND_VALUE, 3, 1, PEER);
        Guest.record(first, OP_SEND_VALUE, 3, 2, PEER);
        Guest.record(first, OP_STORE_VALUE, 3, 1, 0, 2);
        client.submit(Guest.record(first, OP_STORE_VALUE, 4, 2, 0, 1));
        client.result(4);
        peer.sendFrame(
                1,
                Guest.record(Guest.record(new Records(), ADOPT_VALUE, A, 1), TRANSFER_VALUE, 1, X, Guest.SESSION, 5));
        client.result(5);
        Records second = new Records();
        Guest.record(second, OP_LOAD_VALUE, 6, 3, 0);
        Guest.record(second, OP_LOOKUP_VALUE, 6, "name");
        client.submit(Guest.record(second, OP_STORE_VALUE, 7, 2, 2, 3));
        client.result(7);
    }

    private static boolean isStillWelcome(Guest client) throws IOException {
        try {
            return client.ask(Query.newBuilder().setProgress(true)).hasProgress();
        } catch (EOFException | SocketException hungUp) {
            return false;
        }
    }

    private static Records records(List<List<Object>> samples, Random random) {
        Records records = new Records();
        for (int left = 1 + random.nextInt(4); left > 0; left--) {
            List<Object> words = new ArrayList<>(samples.get(random.nextInt(samples.size())));
            int kind = (Integer) words.remove(0);
            switch (random.nextInt(12)) {
                case 0 ->
                    kind = random.nextBoolean()
                            ? random.nextInt(256)
                            : (Integer)
                                    samples.get(random.nextInt(samples.size())).get(0);
                case 1 -> words.remove(words.size() - 1);
                case 2 -> words.set(random.nextInt(words.size()), random.nextLong() >> random.nextInt(64));
                case 3, 4, 5, 6 -> words.set(random.nextInt(words.size()), ODD[random.nextInt(ODD.length)]);
                default -> {}
            }
            Guest.record(records, kind, words.toArray());
        }
        return records;
    }

    /** Never a well-formed order to stop, to exclude this node, or to call other ports: those would be obeyed. */
    private static byte[] damagedQuery(Random random) {
        int odd = (int) ODD[random.nextInt(ODD.length)];
        List<Query.Builder> queries = List.of(
                Query.newBuilder().setProgress(true),
                Query.newBuilder().setCounters(true),
                Query.newBuilder().setSteps(true),
                Query.newBuilder().setHeapFrom(odd),
                Query.newBuilder().setSketch(odd),
                Query.newBuilder().setView(View.newBuilder().addStandings(odd)),
                Query.newBuilder()
                        .setFault(LinkFault.newBuilder()
                                .setKindValue(random.nextInt(8))
                                .addNodes(odd)));
        byte[] bytes = ClientMessage.newBuilder()
                .setQuery(queries.get(random.nextInt(queries.size())).setTicket(1))
                .build()
                .toByteArray();
        bytes = random.nextBoolean() ? bytes : damage(bytes, random);
        try {
            Query query = ClientMessage.parseFrom(bytes).getQuery();
            boolean aboutThisNode = query.getView().getStandingsList().stream()
                    .anyMatch(standing -> Ids.node((int) (standing >>> 1)) == 1);
            return query.hasStop() || query.hasAddresses() || aboutThisNode ? damagedQuery(random) : bytes;
        } catch (InvalidProtocolBufferException malformed) {
            return bytes;
        }
    }

    private static byte[] damage(byte[] good, Random random) {
        byte[] bytes = random.nextInt(4) == 0 ? Arrays.copyOf(good, 1 + random.nextInt(good.length + 8)) : good.clone();
        for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
            bytes[random.nextInt(bytes.length)] ^=
                    (byte) (random.nextBoolean() ? 1 << random.nextInt(8) : random.nextInt(256));
        }
        return bytes;
    }

    private static void fuzz(int seeds, Round round) {
        Map<String, Integer> seedByTrouble = new TreeMap<>();
        int refused = 0;
        for (int seed = 0; seed < seeds * FACTOR; seed++) {
            ClusterConfig config = ClusterConfig.of(3)
                    .withHeap(seed % 3 == 0 ? 4096 : 1 << 20)
                    .withTracking(seed % 2 == 0 ? "backlinks" : "backchain");
            try (TestNode node = new TestNode(config, 60_000)) {
                try {
                    round.play(node, new Random(seed * 0x9e3779b97f4a7c15L));
                    node.assertServesNewcomers();
                    assertThat(node.log).noneMatch(line -> line.contains("Exception"));
                } catch (Exception | AssertionError e) {
                    Throwable cause = node.deaths.isEmpty() ? e : node.deaths.get(0);
                    seedByTrouble.putIfAbsent(
                            cause + " at "
                                    + Arrays.stream(cause.getStackTrace())
                                            .limit(6)
                                            .toList(),
                            seed);
                }
                refused += node.log.isEmpty() ? 0 : 1;
            }
        }
        assertThat(seedByTrouble).isEmpty();
        assertThat(refused).as("some damage is noticed").isPositive();
    }
}
