package dev.backchain.check;

import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.List;

/** The first few promises that a run has broken. */
final class Findings {
    private static final int MAX_FINDINGS = 10;
    private static final int MAX_NAMED = 8;

    final PrematureFreeExplainer explainer = new PrematureFreeExplainer();

    private final LongSet freedEarly = new LongOpenHashSet(0);
    private final List<Finding> findings = new ArrayList<>();

    List<Finding> all() {
        return List.copyOf(findings);
    }

    boolean isEmpty() {
        return findings.isEmpty();
    }

    boolean has(Finding.Kind kind) {
        return findings.stream().anyMatch(finding -> finding.kind() == kind);
    }

    int prematureFrees() {
        return freedEarly.size();
    }

    void add(Finding finding) {
        if (findings.size() < MAX_FINDINGS) {
            findings.add(finding);
        }
    }

    /** Only the first for each object counts. */
    void premature(long id, String template, List<Long> ids) {
        if (freedEarly.add(id)) {
            add(explainer.explain(new Finding(Finding.Kind.PREMATURE_FREE, template, ids)));
        }
    }

    static Finding describeGarbage(List<ShadowObject> garbage) {
        List<Long> ids = new ArrayList<>();
        String objects =
                garbage.size() == 1 ? "1 unreachable object was" : garbage.size() + " unreachable objects were";
        return new Finding(Finding.Kind.GARBAGE_LEFT, objects + " never freed: " + chain(garbage, ", ", ids), ids);
    }

    /** A template that names the first few shadows, whose ids it appends. */
    static String chain(List<ShadowObject> shadows, String separator, List<Long> ids) {
        List<String> parts = new ArrayList<>();
        for (ShadowObject shadow : shadows.subList(0, Math.min(shadows.size(), MAX_NAMED))) {
            parts.add("%s");
            ids.add(shadow.id);
        }
        return String.join(separator, parts) + (shadows.size() > MAX_NAMED ? separator + "..." : "");
    }
}
