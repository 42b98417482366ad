package dev.backchain.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.check.Finding.Kind;
import dev.backchain.dsm.Observer.Event;
import dev.backchain.gc.CollectorPlan.Promise;
import dev.backchain.protocol.Cell;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.AccessOperation;
import dev.backchain.protocol.operation.AccessOperation.Add;
import dev.backchain.protocol.operation.AccessOperation.Compare;
import dev.backchain.protocol.operation.AccessOperation.Load;
import dev.backchain.protocol.operation.AccessOperation.ReadBytes;
import dev.backchain.protocol.operation.AccessOperation.Store;
import dev.backchain.protocol.operation.AccessOperation.WriteBytes;
import dev.backchain.protocol.operation.NameOperation;
import dev.backchain.protocol.operation.ObjectOperation;
import dev.backchain.protocol.operation.Operation;
import dev.backchain.references.listing.ListingPlan;
import it.unimi.dsi.fastutil.ints.Int2LongArrayMap;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The checker is trusted because it catches each kind of planted fault. */
class CheckerTest {
    private static final int ONE = Ids.life(1, 1);
    private static final int TWO = Ids.life(2, 1);
    private static final long A = Ids.id(ONE, 1, 0);
    private static final long B = Ids.id(TWO, 1, 0);
    private static final Cell FIRST_WORD = Cell.word(0);
    private static final int WORD = FIRST_WORD.code();

    /** The checker is given ids, and takes no notice of the numbers of handles. */
    private static final int HANDLE = 1;

    private static final long SECOND = 1_000_000_000;

    private long nowNanos;
    private Checker checker = withTwoObjects(true);

    private Checker withTwoObjects(boolean ordered) {
        Checker checker = new Checker(new CheckerSettings(
                3, ordered, true, true, new ListingPlan(), 0, SECOND, 5 * SECOND, 0, node -> 1 << 20, () -> nowNanos));
        checker.observe(ONE, Event.ALLOCATED, A, 1, 0);
        checker.observe(TWO, Event.ALLOCATED, B, 1, 0);
        return checker;
    }

    private void atHome(Event event, long id, long first, long second) {
        checker.observe(Ids.home(id), event, id, first, second);
    }

    /** A store into the first slot, as the program asks for it and as it takes effect. */
    private void point(long id, long target) {
        Checker.Outcome store = checker.called(new Call(ONE, new Store(HANDLE, Cell.slot(0), HANDLE), id, target));
        atHome(Event.STORED, id, Cell.slot(0).code(), target);
        store.returned(Status.OK, 0);
    }

    private List<Kind> audit(Promise promise, long onOne, long onTwo) {
        return checker
                .audit(promise, new Int2LongArrayMap(new int[] {ONE, TWO}, new long[] {onOne, onTwo}))
                .findings()
                .stream()
                .map(Finding::kind)
                .toList();
    }

    private Checker.Outcome access(Operation operation) {
        return checker.called(new Call(ONE, operation, A, 0));
    }

    private Checker.Outcome named(Operation operation, long id) {
        return checker.called(new Call(ONE, operation, id, 0));
    }

    private Checker.Outcome bind(String name, long id) {
        return named(new NameOperation.Bind(HANDLE, name, 0), id);
    }

    private Checker.Outcome lookup() {
        return named(new NameOperation.Lookup("p"), 0);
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
        checker.handle(ONE, A, 1);
        point(A, B);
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
        point(A, cycle.equals("local") ? A : B);
        point(B, cycle.equals("none") ? 0 : cycle.equals("local") ? B : A);
        assertThat(audit(promise, 1, 1)).isEqualTo(broken ? List.of(Kind.GARBAGE_LEFT) : List.of());
    }

    @Test
    void excusesGarbageOnlyForAFaultyLinkBetweenItsOwnNodes() {
        point(A, B);
        point(B, A);
        checker.faultHistory().hold(1, 2, true);
        assertThat(audit(Promise.ALL, 1, 1)).isEmpty();
        checker.faultHistory().heal();
        checker.faultHistory().hold(1, 3, true);
        checker.faultHistory().hold(65, 66, true);
        checker.crash(Ids.life(65, 1));
        assertThat(audit(Promise.ALL, 1, 1)).containsExactly(Kind.GARBAGE_LEFT);
    }

    @Test
    void countsANameAsARootWhateverItsHomeSays() {
        bind("x", A).returned(Status.OK, 0);
        bind("y", B).returned(Status.OK, 0);
        named(new NameOperation.Unbind("y", 0), 0);
        atHome(Event.FREED, B, 0, 0);
        atHome(Event.FREED, A, 0, 0);
        assertThat(findings()).containsExactly("1:1 was freed while node 1 held 1:1");
    }

    @Test
    void takesRootsFromTheClientWhateverItsNodeSays() {
        checker.handle(ONE, A, 1);
        atHome(Event.HELD, B, 1, 0);
        assertThat(audit(Promise.ALL, 1, 1)).containsExactly(Kind.GARBAGE_LEFT);
        atHome(Event.FREED, A, 0, 0);
        assertThat(findings())
                .containsExactly("1 unreachable object was never freed: 2:1", "1:1 was freed while node 1 held 1:1");
    }

    @Test
    void catchesALookupThatMissesANameWhichWasOnlyBoundAgain() {
        bind("p", A).returned(Status.OK, 0);
        Checker.Outcome lookup = lookup();
        bind("p", B).returned(Status.OK, 0);
        lookup.returned(Status.NO_SUCH_NAME, 0);
        assertThat(findings()).containsExactly("node 1's lookup of 'p' found nothing, though it was bound all along");
    }

    @Test
    void allowsALookupTheOldBindingOnlyUntilAnotherHasSeenTheNew() {
        bind("p", A).returned(Status.OK, 0);
        bind("p", B);
        Checker.Outcome early = lookup();
        lookup().returned(Status.OK, A);
        lookup().returned(Status.OK, B);
        Checker.Outcome late = lookup();
        early.returned(Status.OK, A);
        assertThat(findings()).isEmpty();
        late.returned(Status.OK, A);
        assertThat(findings()).singleElement().asString().contains("found 1:1, which did not have that name");
    }

    @Test
    void allowsAStaleLookupOnlyWhileAPartitionMayBeFelt() {
        bind("p", A).returned(Status.OK, 0);
        checker.faultHistory().cut(1, 2);
        bind("p", B).returned(Status.OK, 0);
        checker.faultHistory().heal();
        lookup().returned(Status.OK, A);
        assertThat(findings()).isEmpty();
        nowNanos += 2 * SECOND;
        lookup().returned(Status.OK, A);
        assertThat(findings()).hasSize(1);
    }

    @ParameterizedTest
    @EnumSource(names = {"UNREACHABLE", "LOST", "NO_SUCH_NAME", "FREED"})
    void catchesAnErrorThatOnlyAFaultElsewhereOrLongAgoCouldExplain(Status error) {
        checker.faultHistory().cut(1, 2);
        checker.crash(Ids.life(3, 1));
        checker.exclude(Ids.life(4, 1));
        Checker.Outcome send = access(new ObjectOperation.Send(HANDLE, TWO));
        checker.faultHistory().heal();
        nowNanos += 5 * SECOND;
        send.returned(error, 0);
        assertThat(findings()).singleElement().asString().contains("no fault explains it");
    }

    @Test
    void catchesAHeapThatDiffersFromItsShadow() {
        assertThat(audit(Promise.NOTHING, 1, 2)).containsExactly(Kind.BOOKKEEPING);
    }

    @Test
    void catchesAStaleReplica() {
        access(new Store(HANDLE, FIRST_WORD, 5));
        atHome(Event.STORED, A, WORD, 5);
        checker.observe(TWO, Event.LOADED, A, WORD, 0);
        assertThat(findings()).containsExactly("node 2 read 0 from 1:1, which holds 5");
    }

    @Test
    void allowsALoadAnyValueOfItsTimeAndNoOther() {
        Checker.Outcome overlapping = access(new Load(HANDLE, FIRST_WORD));
        Checker.Outcome store = access(new Store(HANDLE, FIRST_WORD, 5));
        atHome(Event.STORED, A, WORD, 5);
        store.returned(Status.OK, 0);
        overlapping.returned(Status.OK, 0);
        assertThat(findings()).isEmpty();
        access(new Load(HANDLE, FIRST_WORD)).returned(Status.OK, 0);
        assertThat(findings()).singleElement().asString().contains("was not there meanwhile");
    }

    @Test
    void allowsAStoreThatTimedOutToTakeEffectOnceOnly() {
        checker.crash(TWO);
        checker.observe(ONE, Event.SENT, A, TWO, 0);
        access(new Store(HANDLE, FIRST_WORD, 5)).returned(Status.UNREACHABLE, 0);
        atHome(Event.STORED, A, WORD, 5);
        assertThat(findings()).isEmpty();
        atHome(Event.STORED, A, WORD, 5);
        assertThat(findings()).singleElement().asString().contains("twice");
    }

    @Test
    void catchesAnAdditionThatCountsTwice() {
        Checker.Outcome addition = access(new Add(HANDLE, FIRST_WORD, 5));
        update(Event.ADDED, 5);
        addition.returned(Status.OK, 0);
        assertThat(findings()).isEmpty();
        update(Event.ADDED, 10);
        assertThat(findings()).singleElement().asString().contains("an addition", "twice");
    }

    @Test
    void catchesTwoAdditionsThatAreToldTheSameValue() {
        List<Checker.Outcome> additions =
                List.of(access(new Add(HANDLE, FIRST_WORD, 1)), access(new Add(HANDLE, FIRST_WORD, 1)));
        update(Event.ADDED, 1);
        update(Event.ADDED, 2);
        additions.forEach(addition -> addition.returned(Status.OK, 0));
        assertThat(findings()).singleElement().asString().contains("did not happen meanwhile");
    }

    @Test
    void catchesACompareThatSwapsThoughItShouldMiss() {
        access(new Compare(HANDLE, FIRST_WORD, 8, 7));
        update(Event.COMPARED, 8);
        assertThat(findings()).singleElement().asString().contains("a compare-and-set", "not as it was asked for");
    }

    @Test
    void catchesACompareThatMissesThoughItShouldSwap() {
        access(new Compare(HANDLE, FIRST_WORD, 8, 0)).returned(Status.OK, 3);
        assertThat(findings()).singleElement().asString().contains("was not there meanwhile");
    }

    @Test
    void catchesBytesThatWereNeverWritten() {
        access(new WriteBytes(HANDLE, 1, new byte[] {7}));
        atHome(Event.BYTES_STORED, A, 1L << 32 | 1, Arrays.hashCode(new byte[] {7}));
        atHome(Event.LOADED, A, WORD, 7 << 8);
        assertThat(findings()).isEmpty();
        access(new ReadBytes(HANDLE, 0, 2));
        atHome(Event.BYTES_LOADED, A, 2, Arrays.hashCode(new byte[] {7, 0}));
        assertThat(findings()).containsExactly("the wrong bytes were read from 1:1");
    }

    @Test
    void catchesAFalseWordOfAFree() {
        checker.toldFreed(A);
        assertThat(findings()).singleElement().asString().contains("and it was not");
    }

    private void update(Event kind, long value) {
        atHome(kind, A, WORD, 0);
        atHome(Event.STORED, A, WORD, value);
    }

    @Test
    void catchesAStoreThatReturnsEarly() {
        access(new Store(HANDLE, FIRST_WORD, 5)).returned(Status.OK, 0);
        assertThat(findings()).singleElement().asString().contains("before it took effect");
    }

    @Test
    void aSizeMustBeTheOneThatTheObjectWasAllocatedWith() {
        long id = Ids.id(ONE, 9, 0);
        atHome(Event.ALLOCATED, id, 3, 20);
        Call size = new Call(ONE, new AccessOperation.Size(HANDLE), id, 0);

        checker.called(size).returned(Status.OK, AccessOperation.Size.result(3, 20));
        assertThat(checker.findings()).isEmpty();
        checker.called(size).returned(Status.OK, AccessOperation.Size.result(3, 24));
        checker.called(size).returned(Status.OUT_OF_RANGE, 0);

        assertThat(checker.findings())
                .extracting(Finding::kind)
                .containsExactly(Finding.Kind.WRONG_VALUE, Finding.Kind.WRONG_ERROR);
    }

    @Test
    void catchesAWaitThatEndsTooEarlyOrMissesItsChange() {
        checker.handle(ONE, A, 1);
        checker.handle(TWO, B, 1);
        access(new AccessOperation.AwaitChange(HANDLE, FIRST_WORD, 0)).returned(Status.OK, 0);
        assertThat(findings()).singleElement().asString().endsWith("ended with the value that it was to wait out");
        access(new AccessOperation.AwaitChange(HANDLE, FIRST_WORD, 7));
        audit(Promise.ALL, 1, 1);
        assertThat(findings()).anyMatch(finding -> finding.endsWith("still waits, though the word has changed"));
    }

    @Test
    void catchesAListThatLacksAName() {
        bind("x", A).returned(Status.OK, 0);
        named(new NameOperation.ListNames(), 0).returned(Status.OK, 0);
        assertThat(findings()).singleElement().asString().endsWith("did not give the 1 that were bound");
    }
}
