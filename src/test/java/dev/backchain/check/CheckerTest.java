package dev.backchain.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.check.Finding.Kind;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.gc.CollectorPlan.Promise;
import dev.backchain.protocol.Cells;
import dev.backchain.protocol.Ids;
import it.unimi.dsi.fastutil.ints.Int2LongArrayMap;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The checker is trusted because it catches each kind of planted fault. */
class CheckerTest {
    private static final int ONE = Ids.life(1, 1);
    private static final int TWO = Ids.life(2, 1);
    private static final long A = Ids.id(ONE, 1, 0);
    private static final long B = Ids.id(TWO, 1, 0);
    private static final int WORD = Cells.word(0);

    private Checker checker = withTwoObjects(true);

    private static Checker withTwoObjects(boolean ordered) {
        Checker checker = new Checker(ordered);
        checker.observe(ONE, Event.ALLOCATED, A, 1, 0);
        checker.observe(TWO, Event.ALLOCATED, B, 1, 0);
        return checker;
    }

    private void atHome(Event event, long id, long first, long second) {
        checker.observe(Ids.home(id), event, id, first, second);
    }

    private List<Kind> audit(Promise promise, long onOne, long onTwo) {
        return checker
                .audit(promise, new Int2LongArrayMap(new int[] {ONE, TWO}, new long[] {onOne, onTwo}))
                .findings()
                .stream()
                .map(Finding::kind)
                .toList();
    }

    private List<String> findings() {
        return checker.findings().stream()
                .map(finding -> finding.describe(Ids::show))
                .toList();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void catchesTheFreeOfAReachableObject(boolean ordered) {
        checker = withTwoObjects(ordered);
        atHome(Event.HELD, A, 1, 0);
        atHome(Event.STORED, A, Cells.slot(0), B);
        atHome(Event.FREED, B, 0, 0);
        assertThat(audit(Promise.ALL, 1, 0)).containsExactly(Kind.PREMATURE_FREE);
    }

    @Test
    void countsAReferenceInAMessageAsARoot() {
        atHome(Event.SENT, A, TWO, 0);
        atHome(Event.CONDEMNED, A, 0, 0);
        assertThat(findings()).containsExactly("1:1 was freed while a message from node 1 to node 2 held 1:1");
    }

    @Test
    void forgetsWhatAnExcludedNodeHeldButNotWhatACrashedOneDoes() {
        checker.observe(TWO, Event.HELD, A, 1, 0);
        checker.crash(TWO);
        assertThat(checker.audit(Promise.ALL, new Int2LongArrayMap(new int[] {ONE}, new long[] {1})))
                .isEqualTo(new Audit(0, 0, List.of()));
        checker.exclude(TWO);
        atHome(Event.FREED, A, 0, 0);
        assertThat(findings()).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({
        "across, ALL, true",
        "across, LOCAL_CYCLES, false",
        "local, LOCAL_CYCLES, true",
        "local, ACYCLIC, false",
        "none, ACYCLIC, true",
        "none, NOTHING, false"
    })
    void judgesGarbageByWhatWasPromised(String cycle, Promise promise, boolean broken) {
        atHome(Event.STORED, A, Cells.slot(0), cycle.equals("local") ? A : B);
        atHome(Event.STORED, B, Cells.slot(0), cycle.equals("none") ? 0 : cycle.equals("local") ? B : A);
        assertThat(audit(promise, 1, 1)).isEqualTo(broken ? List.of(Kind.GARBAGE_LEFT) : List.of());
    }

    @Test
    void excusesGarbageOnlyForAFaultyLinkBetweenItsOwnNodes() {
        atHome(Event.STORED, A, Cells.slot(0), B);
        atHome(Event.STORED, B, Cells.slot(0), A);
        Int2LongArrayMap objects = new Int2LongArrayMap(new int[] {ONE, TWO}, new long[] {1, 1});
        assertThat(checker.audit(Promise.ALL, objects, new long[] {0b0110}).findings())
                .isEmpty();
        assertThat(checker.audit(Promise.ALL, objects, new long[] {0b1010}).findings())
                .hasSize(1);
    }

    @Test
    void countsANameAsARootWhateverItsHomeSays() {
        checker.named("x", A).returned(true, 0);
        checker.named("y", B).returned(true, 0);
        checker.named("y", 0);
        atHome(Event.FREED, B, 0, 0);
        atHome(Event.FREED, A, 0, 0);
        assertThat(findings()).containsExactly("1:1 was freed while node 1 held 1:1");
    }

    @Test
    void catchesAHeapThatDiffersFromItsShadow() {
        assertThat(audit(Promise.NOTHING, 1, 2)).containsExactly(Kind.BOOKKEEPING);
    }

    @Test
    void catchesAStaleReplica() {
        atHome(Event.STORED, A, WORD, 5);
        checker.observe(TWO, Event.LOADED, A, WORD, 0);
        assertThat(findings()).containsExactly("node 2 read 0 from 1:1, which holds 5");
    }

    @Test
    void allowsALoadAnyValueOfItsTimeAndNoOther() {
        Checker.Outcome overlapping = checker.called(A, WORD, false, 0);
        Checker.Outcome store = checker.called(A, WORD, true, 5);
        atHome(Event.STORED, A, WORD, 5);
        store.returned(true, 0);
        overlapping.returned(true, 0);
        assertThat(findings()).isEmpty();
        checker.called(A, WORD, false, 0).returned(true, 0);
        assertThat(findings()).singleElement().asString().contains("was not there meanwhile");
    }

    @Test
    void allowsAStoreThatTimedOutToTakeEffectOnceOnly() {
        checker.called(A, WORD, true, 5).returned(false, 0);
        atHome(Event.STORED, A, WORD, 5);
        assertThat(findings()).isEmpty();
        atHome(Event.STORED, A, WORD, 5);
        assertThat(findings()).singleElement().asString().contains("twice");
    }

    @Test
    void catchesAStoreThatReturnsEarly() {
        checker.called(A, WORD, true, 5).returned(true, 0);
        assertThat(findings()).singleElement().asString().contains("before it took effect");
    }
}
