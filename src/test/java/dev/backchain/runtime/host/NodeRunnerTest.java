package dev.backchain.runtime.host;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.config.ClusterConfig;
import dev.backchain.dsm.Observer;
import dev.backchain.dsm.session.Session;
import dev.backchain.net.Network;
import dev.backchain.node.Node;
import dev.backchain.protocol.Frame;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.ProtocolException;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.operation.ObjectOperation;
import dev.backchain.protocol.operation.TaggedOperation;
import dev.backchain.protocol.wire.Query;
import dev.backchain.protocol.wire.Report;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class NodeRunnerTest {
    private static final Query AT_REST = Query.newBuilder().setProgress(true).build();
    private static final int OPERATIONS = 5_000;

    private final Surroundings outside = new Surroundings();
    private final Node node = new Node(
            ResolvedConfig.of(ClusterConfig.of(1)).settings(Ids.life(1, 1), new JvmMemory()), outside, Observer.NONE);
    private final NodeRunner runner = new NodeRunner(node, outside, false);
    private final List<Report> reports = new ArrayList<>();

    @BeforeEach
    void giveItWorkForManyTurns() {
        Records operations = new Records();
        for (int tag = 1; tag <= OPERATIONS; tag++) {
            new TaggedOperation(tag, new ObjectOperation.Allocate(0, 8)).writeTo(operations);
        }
        node.open(1, outside).submit(operations, 0);
    }

    @Test
    void aWaitForRestIsAnsweredWhenTheWorkIsDone() {
        runner.ask(AT_REST, reports::add);
        runner.run(0, 1);
        assertThat(reports).isEmpty();

        runner.run(1, OPERATIONS);
        assertThat(reports).extracting(report -> report.getProgress().getBusy()).containsExactly(false);
    }

    @Test
    void aNodeThatStaysBusySaysSoInTime() {
        runner.ask(AT_REST, reports::add);
        runner.run(0, 1);
        runner.run(NodeRunner.LONGEST_REPLY_NANOS - 1, 1);
        assertThat(reports).isEmpty();

        runner.run(NodeRunner.LONGEST_REPLY_NANOS, 1);
        assertThat(reports).extracting(report -> report.getProgress().getBusy()).containsExactly(true);
    }

    @Test
    void noOtherQuestionWaitsBehindIt() {
        runner.ask(AT_REST, reports::add);
        runner.ask(Query.newBuilder().setCounters(false).build(), reports::add);
        runner.run(0, 1);

        assertThat(reports).extracting(Report::hasCounters).containsExactly(false, true);
    }

    /** A lone node needs no network, and its results do not matter here. */
    private static final class Surroundings implements Network, LinkFaults.Connections, Session.Client {
        @Override
        public void send(int life, Frame frame) {}

        @Override
        public void reject(int life, ProtocolException cause) {
            throw cause;
        }

        @Override
        public void sever(int node) {}

        @Override
        public void reopen(int node) {}

        @Override
        public void accept(Records results) {}

        @Override
        public void expelled(ProtocolException cause) {
            throw cause;
        }
    }
}
