package dev.backchain.gc.backlink;

import static dev.backchain.gc.backlink.SearchScript.ring;
import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.gc.backlink.SearchMessage.Changed;
import dev.backchain.gc.backlink.SearchMessage.End;
import dev.backchain.gc.backlink.SearchMessage.Live;
import dev.backchain.gc.backlink.SearchMessage.Poll;
import dev.backchain.gc.backlink.SearchMessage.Polled;
import dev.backchain.gc.backlink.SearchMessage.Risen;
import dev.backchain.gc.backlink.SearchMessage.Search;
import dev.backchain.gc.backlink.SearchMessage.Searched;
import dev.backchain.gc.backlink.SearchMessage.Verdict;
import dev.backchain.gc.backlink.SearchMessage.Watch;
import dev.backchain.protocol.Ids;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Messages for a pass that is over, and messages that no node would send. */
class StrayMessagesTest {
    /** A pass of node 1 for which no node has a table. */
    private static final long OVER = 99L << Ids.LIFE_BITS | Ids.life(1, 1);

    private static final IntList VIA_3 = IntList.of(Ids.life(3, 1));
    private static final long SOME_RANK = 1000;

    private final SearchScript script = ring(3, 3);

    @Test
    void aLateVerdictEndWatchOrPollAnswerIsIgnored() {
        assertThat(script.inject(1, 2, new Verdict(OVER))).isEmpty();
        assertThat(script.inject(1, 2, new End(OVER))).isEmpty();
        assertThat(script.inject(1, 2, new Watch(OVER))).isEmpty();
        assertThat(script.inject(2, 1, new Polled(OVER, false, false))).isEmpty();
    }

    @Test
    void aNodeWithoutATableDoesNotVouchForIt() {
        assertThat(script.inject(1, 2, new Poll(OVER))).containsExactly("2 -> 1 POLLED (touched)");
    }

    @Test
    void theLeaderEndsThePassOnNodesThatItLearnsOfTooLate() {
        assertThat(script.inject(2, 1, answer(OVER, IntList.of()))).isEmpty();
        assertThat(script.inject(2, 1, answer(OVER, VIA_3))).containsExactly("1 -> 2 END", "1 -> 3 END");
        assertThat(script.inject(3, 1, search("b", 1, SOME_RANK, VIA_3))).containsExactly("1 -> 3 END");
        assertThat(script.inject(2, 1, new Changed(OVER))).containsExactly("1 -> 2 END");
    }

    @Test
    void aRenumberingThatFindsNoTableTellsTheLeader() {
        assertThat(script.inject(2, 3, live("c"))).containsExactly("3 -> 1 CHANGED");
    }

    @Test
    void aQuestionAboutAProxyThatIsGoneFindsNothing() {
        assertThat(script.inject(1, 2, search("a", 2, SOME_RANK, IntList.of()))).containsExactly("2 -> 1 SEARCHED");
    }

    @Test
    void aRecordThatLacksWordsIsRejected() {
        assertThat(script.inject(1, 2, Search.TYPE.code(), OVER, SOME_RANK))
                .containsExactly(
                        "2 rejects 1: the backlink collector has refused a record: a record of kind 64 has only 2 words");
        long forwarders = Integer.MAX_VALUE;
        assertThat(script.inject(2, 1, Searched.TYPE.code(), OVER, 0, 1, 0, 0, forwarders))
                .singleElement()
                .asString()
                .startsWith("1 rejects 2: the backlink collector has refused a record: a record of kind 66");
    }

    @Test
    void aValueThatCannotBeIsRejected() {
        assertThat(script.inject(1, 2, new Risen(script.id("b"), -1)))
                .containsExactly("2 rejects 1: the backlink collector has refused a record: a rank is out of range");
        assertThat(script.inject(1, 2, search("c", 2, SOME_RANK, IntList.of(Ids.life(9, 1)))))
                .containsExactly(
                        "2 rejects 1: the backlink collector has refused a record: no such node in this cluster of 3");
        assertThat(script.inject(1, 2, SearchMessage.Ranked.TYPE.code() + 1, OVER))
                .containsExactly("2 rejects 1: the backlink collector has refused a record: unknown record kind 75");
    }

    @Test
    void aRenumberingOfAJointPassIsRejected() {
        script.inject(1, 2, search("c", 2, Search.JOINT_CUTOFF, IntList.of()));
        assertThat(script.inject(1, 2, live("b")))
                .containsExactly(
                        "2 rejects 1: the backlink collector has refused a record: a renumbering came to a pass that keeps no paths");
    }

    @Test
    void anAnswerDuringThePollIsRejectedAndSpoilsThePass() {
        script.given("""
                1: drop a
                hurry 1
                deliver 1 -> 3 SEARCH
                deliver 3 -> 2 SEARCH
                deliver 2 -> 1 SEARCHED
                """);
        long pass = script.node(1).sketch(Integer.MAX_VALUE).getTables(0).getPass();
        assertThat(script.inject(2, 1, answer(pass, IntList.of())))
                .containsExactly(
                        "1 rejects 2: the backlink collector has refused a record: an answer came when its pass had no question open");
        script.expect("""
                deliver all
                    2 -> 1 POLLED (untouched)
                    3 -> 1 POLLED (untouched)
                    1 -> 2 END
                    1 -> 3 END
                outcome 1
                    a: DISTURBED
                """);
    }

    private Search search(String about, int node, long cutoff, IntList forwarders) {
        Question question = new Question(script.id(about), Ids.life(node, 1), 2, 0);
        return new Search(OVER, cutoff, List.of(question), Leader.MIN_VISIT_LIMIT, 0, forwarders);
    }

    private Live live(String about) {
        return new Live(OVER, script.id(about), SOME_RANK, false, false, script.id("a"), 0);
    }

    private static Searched answer(long pass, IntList forwarders) {
        return new Searched(pass, false, false, false, 1, 0, 0, forwarders, List.of());
    }
}
