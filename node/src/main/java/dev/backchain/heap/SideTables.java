package dev.backchain.heap;

import java.util.ArrayList;
import java.util.List;

/** Internal. The listeners and the words beside the heap that plug-ins have asked for. A heap has none of this until one asks. */
public final class SideTables {
    private final Heap heap;
    private final List<PointerListener> listeners = new ArrayList<>(1);
    private final List<BlockWords> blockWords = new ArrayList<>();
    private final List<PointerWords> pointerWords = new ArrayList<>(1);

    SideTables(Heap heap) {
        this.heap = heap;
    }

    public void add(PointerListener listener) {
        listeners.add(listener);
    }

    public BlockWords newBlockWords() {
        blockWords.add(new BlockWords());
        return blockWords.get(blockWords.size() - 1);
    }

    public PointerWords newPointerWords() {
        pointerWords.add(new PointerWords(heap));
        return pointerWords.get(pointerWords.size() - 1);
    }

    /** Either target may be 0. */
    void slotChanged(int source, int slot, int before, int after) {
        for (int i = 0; before != 0 && i < listeners.size(); i++) {
            listeners.get(i).pointerRemoved(source, slot, before);
        }
        for (int i = 0; i < pointerWords.size(); i++) {
            pointerWords.get(i).set(source, slot, 0);
        }
        for (int i = 0; after != 0 && i < listeners.size(); i++) {
            listeners.get(i).pointerAdded(source, slot, after);
        }
    }

    void holderAdded(int ref, int life) {
        pointerWords.forEach(words -> words.setOfHolder(ref, life, 0));
        listeners.forEach(listener -> listener.holderAdded(ref, life));
    }

    void holderRemoved(int ref, int life) {
        listeners.forEach(listener -> listener.holderRemoved(ref, life));
    }

    void freeing(int ref) {
        for (int i = 0; i < blockWords.size(); i++) {
            blockWords.get(i).set(ref, 0);
        }
        for (int i = 0; i < pointerWords.size(); i++) {
            pointerWords.get(i).freeing(ref);
        }
    }
}
