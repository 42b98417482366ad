package dev.backchain.workload.run;

import dev.backchain.runtime.client.CallLog;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.LongFunction;

/** Hears what happens during a run, in words for a person. */
public interface Narrator {
    Narrator SILENT = new Narrator() {};

    /** For many runs at once: passes on only the warnings, and each of them once. */
    static Narrator warningOnce(Narrator narrator) {
        Set<String> seen = ConcurrentHashMap.newKeySet();
        return new Narrator() {
            @Override
            public void warn(String text) {
                if (seen.add(text)) {
                    narrator.warn(text);
                }
            }
        };
    }

    /** A scenario is about to play this line. */
    default void statement(int line, String text) {}

    /** Who wants to hear of each call that a program makes. */
    default Optional<CallLog.Listener> callListener() {
        return Optional.empty();
    }

    /** Output of the last statement, or of the workload. */
    default void say(String text) {}

    /** The last statement was this search. {@code names} says what to call an object. */
    default void searched(RecordedSearch search, LongFunction<String> names) {}

    /** A statement has given an object its first label. */
    default void labelled(long id, String label) {}

    default void warn(String text) {}

    /** Reports the progress of a long task. The total is 0 if it is unknown. */
    default void progress(String task, long done, long total) {}

    /** No more progress is coming for now. */
    default void pause() {}

    /** The workload has ended; the last healing and settling follow. */
    default void ended() {}
}
