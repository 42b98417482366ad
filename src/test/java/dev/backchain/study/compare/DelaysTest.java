package dev.backchain.study.compare;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.dsm.Observer.Event;
import dev.backchain.protocol.Cell;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class DelaysTest {
    private final Lifetimes delays = new Lifetimes();

    private void at(long nanos, Event event, long id, long first, long second) {
        delays.useClock(() -> nanos);
        delays.observe(1, event, id, first, second);
    }

    private void make(long... ids) {
        for (long id : ids) {
            at(0, Event.ALLOCATED, id, 1, 0);
            at(0, Event.HELD, id, 1, 0);
        }
    }

    @Test
    void aCycleDiesWhenTheLastReferenceInFlightEnds() {
        make(1, 2, 3);
        at(1, Event.STORED, 1, Cell.slot(0).code(), 2);
        at(1, Event.STORED, 2, Cell.slot(0).code(), 1);
        at(1, Event.STORED, 3, Cell.slot(0).code(), 1);
        at(2, Event.SENT, 2, 9, 0);
        at(3, Event.HELD, 1, -1, 0);
        at(4, Event.HELD, 2, -1, 0);
        at(5, Event.HELD, 3, -1, 0);
        at(6, Event.FREED, 3, 0, 0);
        at(50, Event.RECEIVED, 2, 1, 0);
        at(60, Event.FREED, 1, 0, 0);
        at(70, Event.FREED, 2, 0, 0);
        assertThat(delays.finish().delayNanos()).containsExactly(1, 10, 20);
    }

    @Test
    void garbageIsCountedFromEachDeathToItsFreeOrTheEnd() {
        make(1, 2, 3, 4);
        at(10, Event.HELD, 1, -1, 0);
        at(20, Event.HELD, 2, -1, 0);
        at(30, Event.FREED, 1, 0, 0);
        at(30, Event.HELD, 3, -1, 0);
        at(100, Event.FREED, 2, 0, 0);
        FloatingGarbage garbage = delays.finish();
        assertThat(LongStream.of(9, 10, 25, 30, 100).map(garbage::at)).containsExactly(0L, 1L, 2L, 2L, 1L);
        assertThat(garbage.peak()).isEqualTo(2);
        assertThat(garbage.mean()).isEqualTo((20 + 80 + 70) / 100.0);
    }

    @Test
    void anOverwriteKillsAndAHolderThatVanishedGivesNoTime() {
        make(1, 2, 3);
        at(1, Event.STORED, 1, Cell.slot(0).code(), 2);
        at(2, Event.HELD, 2, -1, 0);
        at(30, Event.STORED, 1, Cell.slot(0).code(), 0);
        at(37, Event.FREED, 2, 0, 0);
        at(40, Event.FREED, 3, 0, 0);
        assertThat(delays.finish().delayNanos()).containsExactly(7);
    }
}
