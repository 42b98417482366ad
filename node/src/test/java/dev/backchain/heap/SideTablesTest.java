package dev.backchain.heap;

import static org.assertj.core.api.Assertions.assertThat;

import dev.backchain.alloc.Allocators;
import dev.backchain.alloc.Arena;
import dev.backchain.protocol.Ids;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SideTablesTest {
    private static final int HOLDER = Ids.life(2, 1);

    private final Arena arena = new Arena();
    private final Heap heap = new Heap(
            Ids.life(1, 1),
            new Space(arena, Allocators.create(Allocators.DEFAULT, arena, List.of()), 1 << 20),
            TrackingKind.NONE);
    private final PointerWords words = heap.sideTables().newPointerWords();
    private final List<String> heard = new ArrayList<>();

    @BeforeEach
    void listen() {
        heap.sideTables().add(new PointerListener() {
            @Override
            public void pointerAdded(int source, int slot, int target) {
                heard.add("+" + source + "." + slot + ">" + target + " " + words.get(source, slot));
            }

            @Override
            public void pointerRemoved(int source, int slot, int target) {
                heard.add("-" + source + "." + slot + ">" + target + " " + words.get(source, slot));
            }

            @Override
            public void holderAdded(int ref, int life) {
                heard.add("+holder " + words.getOfHolder(ref, life));
            }

            @Override
            public void holderRemoved(int ref, int life) {
                heard.add("-holder " + words.getOfHolder(ref, life));
            }
        });
    }

    @Test
    void aPointersWordCanBeReadAsItGoesAndStartsAgainAtZero() {
        int a = heap.allocate(2, 0);
        int b = heap.allocate(0, 0);
        heap.setSlot(a, 1, b);
        words.set(a, 1, 7);
        heap.setSlot(a, 1, b);
        heap.setSlot(a, 1, a);
        assertThat(heard).containsExactly("+1.1>2 0", "-1.1>2 7", "+1.1>1 0");
    }

    @Test
    void soCanAHolders() {
        int a = heap.allocate(0, 0);
        heap.addRemoteBacklink(a, HOLDER);
        words.setOfHolder(a, HOLDER, 7);
        heap.addRemoteBacklink(a, HOLDER);
        heap.removeRemoteBacklink(a, HOLDER);
        heap.removeRemoteBacklink(a, HOLDER);
        heap.addRemoteBacklink(a, HOLDER);
        assertThat(heard).containsExactly("+holder 0", "-holder 7", "+holder 0");
    }

    @Test
    void aBlockThatGetsAUsedRefStartsWithZeros() {
        BlockWords ofBlocks = heap.sideTables().newBlockWords();
        int old = heap.allocate(1, 0);
        ofBlocks.add(old, 7);
        words.set(old, 0, 7);
        heap.free(old);
        assertThat(heap.allocate(3, 0)).isEqualTo(old);
        assertThat(List.of(ofBlocks.get(old), words.get(old, 0), words.get(old, 2)))
                .containsOnly(0L);
    }
}
