package dev.backchain.dsm;

import static dev.backchain.protocol.wire.RecordKind.WORD_VALUE;

import dev.backchain.heap.Heap;
import dev.backchain.heap.RemoteBacklinks;
import dev.backchain.net.Membership;
import dev.backchain.net.PeerLinks;
import dev.backchain.protocol.RecordReader;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;

/**
 * An excluded node may have handed on references that no home has heard of. So what it held is let go only when every
 * survivor has given its word, for the same view, that all it had received is registered.
 */
final class ExclusionBarrier {
    private final Heap heap;
    private final PeerLinks links;
    private final Membership membership;
    private final References references;
    private final boolean waitsForWords;
    private final IntSet missingWords = new IntOpenHashSet(0);
    private Stage stage = Stage.OVER;
    private int version;
    private long mark;
    private int nextRef;

    private enum Stage {
        REGISTERING,
        WAITING,
        DROPPING,
        OVER
    }

    ExclusionBarrier(Heap heap, PeerLinks links, References references, boolean waitsForWords) {
        this.heap = heap;
        this.links = links;
        this.membership = links.membership();
        this.references = references;
        this.waitsForWords = waitsForWords;
    }

    void onWord(int from, RecordReader word) {
        for (int i = 0; i < word.count(); i++) {
            membership.hear(word.word(i));
        }
        startOverIfViewChanged();
        int[] view = membership.view();
        boolean same = view.length == word.count();
        for (int i = 0; same && i < view.length; i++) {
            same = view[i] == word.word(i);
        }
        if (same) {
            missingWords.remove(from);
        }
    }

    /** Returns whether there was something to do. */
    boolean step(int budget) {
        startOverIfViewChanged();
        if (stage == Stage.REGISTERING && (references.isRegisteredUpTo(mark) || !waitsForWords)) {
            int[] view = membership.view();
            for (int life : membership.others(links.self()).toIntArray()) {
                links.send(life, WORD_VALUE, view.length).putAll(view);
            }
            stage = Stage.WAITING;
        } else if (stage == Stage.WAITING && (missingWords.isEmpty() || !waitsForWords)) {
            references.unpinForExcluded();
            nextRef = 1;
            stage = Stage.DROPPING;
        } else if (stage == Stage.DROPPING) {
            dropRemoteBacklinks(budget);
        } else {
            return false;
        }
        return true;
    }

    /** Whether the excluded nodes hold nothing here any more. */
    boolean isOver() {
        return stage == Stage.OVER && version == membership.version();
    }

    private void startOverIfViewChanged() {
        if (version != membership.version()) {
            version = membership.version();
            stage = Stage.REGISTERING;
            mark = references.registrationsStarted();
            missingWords.clear();
            missingWords.addAll(membership.others(links.self()));
        }
    }

    private void dropRemoteBacklinks(int budget) {
        RemoteBacklinks remote = heap.remoteBacklinks();
        for (int end = Math.min(nextRef + budget, heap.refLimit()); nextRef < end; nextRef++) {
            int entry = remote.first(nextRef);
            while (entry != 0) {
                int holder = remote.holder(entry);
                entry = remote.next(entry);
                if (membership.isExcluded(holder)) {
                    heap.removeRemoteBacklink(nextRef, holder);
                }
            }
        }
        if (nextRef == heap.refLimit()) {
            stage = Stage.OVER;
        }
    }
}
