package dev.backchain.runtime.host;

import dev.backchain.config.Vocabulary;
import dev.backchain.node.ReferenceProtocols;
import java.util.List;

/** Tells a user's own {@link Vocabulary} the reference protocols, which the module of cluster files cannot see. */
public final class InstalledReferences implements Vocabulary.ReferenceNames {
    @Override
    public List<String> names() {
        return InstalledPlans.names(InstalledPlans.all(ReferenceProtocols.PLANS));
    }
}
