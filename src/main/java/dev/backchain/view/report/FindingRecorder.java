package dev.backchain.view.report;

import dev.backchain.check.Audit;
import dev.backchain.check.Checker;
import dev.backchain.check.Finding;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Puts each of the checker's findings into the recording when it is made, so that the page can open there. A node
 * tells the checker of a free before its snapshot shows it, so such a finding waits for that snapshot.
 */
final class FindingRecorder {
    /** Stands for the life of a finding that no node's event has caused. */
    private static final int NO_LIFE = 0;

    private record Waiting(int life, Finding finding) {}

    private final Recording recording;
    private final List<Waiting> waiting = new ArrayList<>();
    private @Nullable Checker checker;
    private int seen;

    FindingRecorder(Recording recording) {
        this.recording = recording;
    }

    synchronized void useChecker(Checker checker) {
        this.checker = checker;
    }

    /** The checker has just heard an event of this life. */
    synchronized void observed(int life) {
        List<Finding> all = checker == null ? List.of() : checker.findings();
        for (; seen < all.size(); seen++) {
            waiting.add(new Waiting(life, all.get(seen)));
        }
    }

    synchronized boolean awaitsSnapshot(int life) {
        return !waiting.isEmpty() && waiting.stream().anyMatch(each -> each.life == life);
    }

    /** Records what waits for this life's snapshot, and what the checker has found in the program's calls. */
    synchronized void snapshotTaken(int life) {
        observed(NO_LIFE);
        for (Waiting each : List.copyOf(waiting)) {
            if (each.life == life || each.life == NO_LIFE) {
                waiting.remove(each);
                recording.addFailure(each.finding);
            }
        }
    }

    /** The last audit repeats the checker's findings, and adds some of its own. */
    synchronized void audited(Audit audit) {
        flush();
        List<Finding> known = checker == null ? List.of() : checker.findings();
        audit.findings().stream().filter(finding -> !known.contains(finding)).forEach(recording::addFailure);
    }

    /** Records all findings so far, whatever they wait for. */
    synchronized void flush() {
        observed(NO_LIFE);
        waiting.forEach(each -> recording.addFailure(each.finding));
        waiting.clear();
    }
}
