package dev.backchain.runtime.socket;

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
import dev.backchain.protocol.message.AccessMessage;
import dev.backchain.protocol.message.NameMessage;
import dev.backchain.protocol.message.ReferenceMessage;
import dev.backchain.protocol.message.UpkeepMessage;
import dev.backchain.protocol.operation.AccessOperation;
import dev.backchain.protocol.operation.NameOperation;
import dev.backchain.protocol.operation.NodeOperation;
import dev.backchain.protocol.operation.ObjectOperation;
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
            List.of(AccessMessage.Transfer.TYPE.code(), 2, Y, TestPeer.SESSION, 50),
            List.of(AccessMessage.Load.TYPE.code(), 1, A, 0),
            List.of(AccessMessage.Load.TYPE.code(), 1, A, 1),
            List.of(AccessMessage.Store.TYPE.code(), 2, A, 2, X, 3),
            List.of(AccessMessage.Store.TYPE.code(), 2, B, 1, 42, 0),
            List.of(AccessMessage.Transfer.TYPE.code(), 2, Y, TestPeer.SESSION, 50, 3, X),
            List.of(AccessMessage.Compare.TYPE.code(), 2, A, 0, X, 3, B),
            List.of(AccessMessage.Add.TYPE.code(), 2, B, 1, 42),
            List.of(AccessMessage.ReadBytes.TYPE.code(), 2, A, 1, 5),
            List.of(AccessMessage.WriteBytes.TYPE.code(), 2, A, 1, 5, 77),
            List.of(ReferenceMessage.Release.TYPE.code(), A, B),
            List.of(NameMessage.Bind.TYPE.code(), 3, A, "name", PASS),
            List.of(NameMessage.Fetch.TYPE.code(), 4, "name", 1),
            List.of(AccessMessage.Answer.TYPE.code(), 0, 0, Y, 4, 1),
            List.of(AccessMessage.Size.TYPE.code(), 2, A),
            List.of(AccessMessage.Invalidate.TYPE.code(), X),
            List.of(AccessMessage.Invalidated.TYPE.code(), A),
            List.of(ReferenceMessage.Register.TYPE.code(), B),
            List.of(ReferenceMessage.Registered.TYPE.code(), Y),
            List.of(ReferenceMessage.Unpin.TYPE.code(), 2),
            List.of(ReferenceMessage.Adopt.TYPE.code(), B, 2),
            List.of(ReferenceMessage.Release.TYPE.code(), A),
            List.of(NameMessage.Survey.TYPE.code(), 1, "name"),
            List.of(NameMessage.Retire.TYPE.code(), "name", PASS, PEER),
            List.of(NameMessage.Surveyed.TYPE.code(), 1, PASS, PEER, 0),
            List.of(ReferenceMessage.BarrierAck.TYPE.code(), Membership.excluded(OTHER)),
            List.of(UpkeepMessage.Hurry.TYPE.code(), 1),
            List.of(UpkeepMessage.Hurried.TYPE.code(), 1, 0, OTHER),
            List.of(searchKind("SEARCH"), PASS, 1000, 4, 0, 0, X, 1L << 31),
            List.of(searchKind("SEARCH"), PASS, 1000, 0, 0, 1, OTHER, A, 1L << 32),
            List.of(searchKind("SEARCHED"), OWN_PASS, 0, 1, 1, 0, 1, OTHER, X, PEER),
            List.of(searchKind("LIVE"), PASS, A, 5, 3, X, 1),
            List.of(searchKind("RISEN"), 0, A, 5),
            List.of(searchKind("RANKED"), 0, A, 5),
            List.of(searchKind("POLL"), PASS),
            List.of(searchKind("POLLED"), OWN_PASS, 0),
            List.of(searchKind("WATCH"), PASS),
            List.of(searchKind("CHANGED"), OWN_PASS),
            List.of(searchKind("VERDICT"), PASS),
            List.of(searchKind("END"), PASS));

    private static final List<List<Object>> OPERATIONS = List.of(
            List.of(ObjectOperation.Allocate.TYPE.code(), 20, 2, 8),
            List.of(ObjectOperation.Acquire.TYPE.code(), 21, A),
            List.of(ObjectOperation.Send.TYPE.code(), 22, 1, PEER),
            List.of(AccessOperation.Load.TYPE.code(), 23, 1, 0),
            List.of(AccessOperation.Store.TYPE.code(), 24, 1, 0, 2),
            List.of(AccessOperation.Store.TYPE.code(), 24, 3, 1, 7),
            List.of(ObjectOperation.Drop.TYPE.code(), 25, 2),
            List.of(NameOperation.Bind.TYPE.code(), 26, 1, "name", 1),
            List.of(NameOperation.Unbind.TYPE.code(), 27, "name", 2),
            List.of(NameOperation.Lookup.TYPE.code(), 28, "name"),
            List.of(ObjectOperation.Allocate.TYPE.code(), 40, 2, 8, 3),
            List.of(ObjectOperation.Send.TYPE.code(), 44, 1, PEER, 2, 3),
            List.of(ObjectOperation.Drop.TYPE.code(), 0, 1, 2),
            List.of(AccessOperation.Compare.TYPE.code(), 32, 1, 0, 2, B),
            List.of(AccessOperation.Add.TYPE.code(), 33, 3, 1, 7),
            List.of(AccessOperation.ReadBytes.TYPE.code(), 34, 1, 2, 4),
            List.of(AccessOperation.WriteBytes.TYPE.code(), 35, 3, 2, 4, 99),
            List.of(AccessOperation.Size.TYPE.code(), 37, 3),
            List.of(ObjectOperation.Watch.TYPE.code(), 36, B),
            List.of(NodeOperation.Compact.TYPE.code(), 29),
            List.of(ObjectOperation.Exists.TYPE.code(), 30, B),
            List.of(NodeOperation.Search.TYPE.code(), 31, A));

    private interface Round {
        void play(TestNode node, Random random) throws Exception;
    }

    @Test
    void beforeTheHandshake() {
        fuzz(60, (node, random) -> {
            try (TestPeer guest = new TestPeer(node)) {
                guest.finishWith(damage(Arrays.copyOf(TestPeer.greeting(Handshake.VERSION), 100), random));
            }
        });
    }

    @Test
    void bytesAfterTheHandshake() {
        fuzz(100, (node, random) -> {
            ByteArrayOutputStream stream = new ByteArrayOutputStream();
            Hello hello = Hello.newBuilder()
                    .setLife(PEER)
                    .setBoot(1)
                    .setReferences("listing")
                    .build();
            stream.writeBytes(TestPeer.framed(hello.toByteArray()));
            byte[] frame = TestPeer.framed(
                    new Frame(1, 0, records(RECORDS, random)).pack().toByteArray());
            stream.writeBytes(damage(frame, random));
            try (TestPeer guest = new TestPeer(node).enter();
                    TestPeer other = new TestPeer(node).enter()) {
                guest.finishWith(stream.toByteArray());
                other.finishWith(damage(TestPeer.framed(hello.toByteArray()), random));
            }
        });
    }

    @Test
    void recordsOfAPeer() {
        fuzz(200, (node, random) -> {
            try (TestPeer client = new TestPeer(node).as(0);
                    TestPeer peer = new TestPeer(node).as(PEER)) {
                populate(client, peer);
                if (random.nextBoolean()) {
                    client.submit(TestPeer.record(
                            TestPeer.record(new Records(), ObjectOperation.Drop.TYPE.code(), 8, 1),
                            ObjectOperation.Drop.TYPE.code(),
                            9,
                            2));
                    client.result(9);
                }
                ByteArrayOutputStream stream = new ByteArrayOutputStream();
                for (int sequence = 2; sequence < 30; sequence++) {
                    stream.writeBytes(TestPeer.framed(new Frame(sequence, 0, records(RECORDS, random))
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
            try (TestPeer client = new TestPeer(node).as(0);
                    TestPeer peer = new TestPeer(node).as(PEER);
                    TestPeer asker = new TestPeer(node).as(0)) {
                populate(client, peer);
                for (int i = 0; i < 4; i++) {
                    client.submit(records(OPERATIONS, random));
                    if (!isStillWelcome(client)) {
                        break;
                    }
                }
                asker.finishWith(TestPeer.framed(damagedQuery(random)));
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
    private static void populate(TestPeer client, TestPeer peer) throws IOException {
        Records first = new Records();
        TestPeer.record(first, ObjectOperation.Allocate.TYPE.code(), 1, 2, 8);
        TestPeer.record(first, ObjectOperation.Allocate.TYPE.code(), 2, 2, 8);
        TestPeer.record(first, ObjectOperation.Send.TYPE.code(), 3, 1, PEER);
        TestPeer.record(first, ObjectOperation.Send.TYPE.code(), 3, 2, PEER);
        TestPeer.record(first, AccessOperation.Store.TYPE.code(), 3, 1, 0, 2);
        client.submit(TestPeer.record(first, AccessOperation.Store.TYPE.code(), 4, 2, 0, 1));
        client.result(4);
        peer.sendFrame(
                1,
                TestPeer.record(
                        TestPeer.record(new Records(), ReferenceMessage.Adopt.TYPE.code(), A, 1),
                        AccessMessage.Transfer.TYPE.code(),
                        1,
                        X,
                        TestPeer.SESSION,
                        5));
        client.result(5);
        Records second = new Records();
        TestPeer.record(second, AccessOperation.Load.TYPE.code(), 6, 3, 0);
        TestPeer.record(second, NameOperation.Lookup.TYPE.code(), 6, "name");
        client.submit(TestPeer.record(second, AccessOperation.Store.TYPE.code(), 7, 2, 2, 3));
        client.result(7);
    }

    private static boolean isStillWelcome(TestPeer client) throws IOException {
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
            TestPeer.record(records, kind, words.toArray());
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
