package dev.backchain.cluster;

import dev.backchain.check.Audit;
import dev.backchain.protocol.Ids;
import java.util.List;

/** What the independent checker makes of a settled cluster. */
public final class CheckReport {
    private final Audit audit;

    CheckReport(Audit audit) {
        this.audit = audit;
    }

    /** Whether every promise was kept. */
    public boolean ok() {
        return audit.findings().isEmpty();
    }

    /** The objects that were freed while they were reachable. */
    public long prematureFrees() {
        return audit.prematureFrees();
    }

    /** Unreachable objects that are still there. Those that the collector cannot find, or a fault holds, are no fault. */
    public long garbageLeft() {
        return audit.garbageLeft();
    }

    /** The first few broken promises, a sentence each. */
    public List<String> faults() {
        return audit.findings().stream()
                .map(finding -> finding.describe(Ids::show))
                .toList();
    }

    @Override
    public String toString() {
        return ok() ? "ok, " + garbageLeft() + " unreachable objects left" : String.join("; ", faults());
    }
}
