package dev.backchain.view.result;

import dev.backchain.workload.run.Narrator;
import dev.backchain.workload.run.RecordedSearch;
import java.util.function.LongFunction;

/** A narrator that takes everything as lines of text. */
public interface TextNarrator extends Narrator {
    @Override
    default void searched(RecordedSearch search, LongFunction<String> names) {
        SearchText.lines(search.steps(), names).forEach(this::say);
    }
}
