package dev.backchain.workload.run;

/** Hears what happens during a run, in words for a person. */
public interface Narrator {
    Narrator SILENT = new Narrator() {};

    /** A scenario is about to play this line. */
    default void statement(int line, String text) {}

    /** Something that the last statement, or the workload, has to show. */
    default void say(String text) {}

    default void warn(String text) {}

    /** Long work has come this far. A total of 0 is unknown. */
    default void progress(String task, long done, long total) {}

    /** No more progress is coming for now. */
    default void pause() {}

    /** The workload has ended; the last healing and settling follow. */
    default void ended() {}
}
