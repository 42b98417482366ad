package dev.backchain.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.dsm.Observer.Event;
import dev.backchain.gc.CollectorPlan.Promise;
import dev.backchain.protocol.Cell;
import dev.backchain.protocol.Ids;
import dev.backchain.protocol.Shortage;
import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.AccessOperation;
import dev.backchain.protocol.operation.NameOperation;
import dev.backchain.protocol.operation.ObjectOperation;
import dev.backchain.references.listing.ListingPlan;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An error is excused by what was true when it happened, and by nothing that has been true before. */
class OutOfMemoryOracleTest {
    private static final int ONE = Ids.life(1, 1);
    private static final int HEAP_BYTES = 100_000;
    private static final int LARGE = 60_000;
    private static final long OBJECT = Ids.id(ONE, 1, 0);
    private static final long SECOND = 1_000_000_000;

    private long nowNanos;
    private final Checker checker = new Checker(new CheckerSettings(
            2, true, true, true, new ListingPlan(), 0, SECOND, 5 * SECOND, 0, node -> HEAP_BYTES, () -> nowNanos));

    @BeforeEach
    void theProgramHoldsALargeObject() {
        checker.promise(Promise.ALL);
        int batch = checker.started(1);
        checker.observe(ONE, Event.ALLOCATED, OBJECT, 0, LARGE);
        checker.observe(ONE, Event.HELD, OBJECT, 1, 0);
        checker.handle(ONE, OBJECT, 1);
        checker.ended(batch, 1);
    }

    /** Returns whether the checker objects. */
    private boolean refuse(int bytes, Runnable meanwhile, boolean outOfTime) {
        int batch = checker.started(1);
        Checker.Outcome call = checker.called(new Call(ONE, new ObjectOperation.Allocate(0, (int) bytes), 0, 0));
        meanwhile.run();
        checker.observe(ONE, Event.NO_ROOM, 0, outOfTime ? 1 : 0, 0);
        call.returned(Status.OUT_OF_MEMORY, Shortage.HEAP.at(ONE));
        checker.ended(batch, 1);
        return !checker.findings().isEmpty();
    }

    private void close() {
        checker.handle(ONE, OBJECT, -1);
    }

    @Test
    void whatIsHeldExcusesOnlyWhatDoesNotFitBesideIt() {
        assertThat(refuse(LARGE, () -> {}, false)).isFalse();
        assertThat(refuse(LARGE / 2, () -> {}, false)).isTrue();
    }

    @Test
    void aHandleThatWasClosedBeforeTheCallIsNoExcuseEvenIfItsNodeHasNotHeard() {
        close();
        assertThat(refuse(LARGE, () -> {}, false)).isTrue();
    }

    @Test
    void aHandleThatIsClosedDuringTheCallIsAnExcuse() {
        assertThat(refuse(LARGE, this::close, false)).isFalse();
    }

    @ParameterizedTest
    @ValueSource(strings = {"fault", "time", "gc off"})
    void garbageIsAnExcuseOnlyWhileItIsThere(String obstacle) {
        close();
        switch (obstacle) {
            case "fault" -> checker.faultHistory().hold(1, 2, true);
            case "gc off" -> checker.promise(Promise.NOTHING);
            default -> {}
        }
        assertThat(refuse(LARGE, () -> {}, obstacle.equals("time"))).isFalse();
        checker.observe(ONE, Event.HELD, OBJECT, -1, 0);
        checker.observe(ONE, Event.FREED, OBJECT, 0, 0);
        assertThat(refuse(LARGE, () -> {}, obstacle.equals("time"))).isTrue();
    }

    @ParameterizedTest
    @EnumSource(mode = EnumSource.Mode.EXCLUDE, names = "JVM")
    void aLimitThatIsFarOffIsNoExcuse(Shortage shortage) {
        checker.called(new Call(ONE, new NameOperation.Bind(1, "name", 0), OBJECT, 0))
                .returned(Status.OUT_OF_MEMORY, shortage.at(ONE));
        assertThat(checker.findings()).hasSize(1);
    }

    @ParameterizedTest
    @CsvSource({"ALLOCATE, 0, true", "LOAD, 0, false", "LOAD, 6, true"})
    void aFullHeapExcusesATimeoutOnlyWhileItLastsAndNeverThatOfAnAllocation(
            String verb, int secondsLater, boolean objects) {
        checker.observe(ONE, Event.ROOM_AWAITED, 0, 1, 0);
        checker.observe(ONE, Event.ROOM_AWAITED, 0, -1, 0);
        nowNanos += secondsLater * SECOND;
        checker.called(
                        verb.equals("LOAD")
                                ? new Call(ONE, new AccessOperation.Load(1, Cell.word(0)), OBJECT, 0)
                                : new Call(ONE, new ObjectOperation.Allocate(0, 0), 0, 0))
                .returned(Status.UNREACHABLE, 0);
        assertThat(checker.findings()).hasSize(objects ? 1 : 0);
    }
}
