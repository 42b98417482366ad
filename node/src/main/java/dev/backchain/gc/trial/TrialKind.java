package dev.backchain.gc.trial;

import dev.backchain.gc.MessageKind;
import java.util.List;

/** The records of this collector, each with its words. */
enum TrialKind implements MessageKind {
    /** Id, trace, view. */
    RED("My proxy for @ is red: discount it, and paint on from there."),
    /** Id, trace. */
    GREEN("My proxy for @ is live after all, and so is all that it reaches."),
    /** Trace, how many records this answers, then a tally. */
    PAINTED("I have painted all that you asked for."),
    /** Trace. */
    SCAN("Paint green whatever has a reference from outside the red, or has been used."),
    /** Trace, then a tally. */
    SCANNED("I am done, and so are the nodes that I set to work."),
    /** Trace. */
    STALLED("This trace waits for a silent node."),
    /** Trace. */
    GIVE_WAY("This trace has met a senior one: stop painting."),
    /** Trace. */
    CANCEL("The trace has given way: take your suspects back."),
    /** Trace, 1 if anything is still red. */
    FINISH("The trace is over: whatever is still red is garbage.");

    static final List<TrialKind> ALL = List.of(values());

    private final String saying;

    TrialKind(String saying) {
        this.saying = saying;
    }

    @Override
    public String saying() {
        return saying;
    }
}
