package dev.backchain.gc.backlink;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.gc.backlink.MarkingTables.Table;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class MarkingTablesTest {
    private final MarkingTables<String> tables = new MarkingTables<>();
    private final Table<String> one = new Table<>("one");
    private final Table<String> two = new Table<>("two");

    @Test
    void anEntryKeepsThePathThatLedToIt() {
        int suspect = add(one, 7);
        int lastSlot = (1 << 24) - 1;
        int referrer = tables.add(one, 9, suspect, lastSlot, 1);

        assertThat(one.first()).isEqualTo(suspect);
        assertThat(tables.nextInTable(suspect)).isEqualTo(referrer);
        assertThat(tables.ref(referrer)).isEqualTo(9);
        assertThat(tables.parent(referrer)).isEqualTo(suspect);
        assertThat(tables.slot(referrer)).isEqualTo(lastSlot);
        assertThat(tables.depth(referrer)).isEqualTo(1);
    }

    @Test
    void passesThatMeetOneBlockEachHaveTheirOwnEntry() {
        int inOne = add(one, 7);
        add(two, 8);
        int inTwo = add(two, 7);

        assertThat(tables.find(one, 7)).isEqualTo(inOne);
        assertThat(tables.find(two, 7)).isEqualTo(inTwo);
        assertThat(tables.find(one, 8)).isZero();
        assertThat(ownersOf(7)).containsExactlyInAnyOrder("one", "two");
    }

    @Test
    void aFreedBlocksRefCanBeEnteredAgainForAnotherBlock() {
        int old = add(one, 7);
        add(two, 7);
        tables.detach(old);

        assertThat(tables.ref(old)).isZero();
        assertThat(tables.find(one, 7)).isZero();
        assertThat(ownersOf(7)).containsExactly("two");
        assertThat(add(one, 7)).isNotEqualTo(old).isEqualTo(tables.find(one, 7));
    }

    @Test
    void emptyingALargeTableLeavesTheOthersAlone() {
        int kept = add(two, 500);
        for (int ref = 1; ref <= 100_000; ref++) {
            add(one, ref);
        }
        while (!one.isEmpty()) {
            tables.removeFirst(one);
        }

        assertThat(tables.size()).isEqualTo(1);
        assertThat(tables.find(two, 500)).isEqualTo(kept);
        assertThat(ownersOf(500)).containsExactly("two");

        tables.removeFirst(two);
        assertThat(ownersOf(500)).isEmpty();
        assertThat(add(one, 500)).as("numbers start again").isEqualTo(1);
    }

    private int add(Table<String> table, int ref) {
        return tables.add(table, ref, 0, 0, 0);
    }

    private List<String> ownersOf(int ref) {
        List<String> owners = new ArrayList<>();
        for (int entry = tables.firstForBlock(ref); entry != 0; entry = tables.nextForBlock(entry)) {
            owners.add(tables.owner(entry));
        }
        return owners;
    }
}
