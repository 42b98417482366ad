package dev.backchain.gc.marksweep;

import dev.backchain.gc.MessageKind;
import java.util.List;

/** The records of this collector, each with its words. A round is its number, then its leader's life in the low bits. */
enum MarkKind implements MessageKind {
    /** No words. */
    COLLECT("Please start a round of marking."),
    /** No words. */
    POSTPONED("There can be no round now; I will start one later."),
    /** Round, view. */
    STOP("Get ready for a round of marking."),
    /** Round. */
    STOPPED("I am ready."),
    /** Round. */
    GO("All are ready: mark from your roots."),
    /** Id, round. */
    MARK("A root reaches my proxy for @: mark it."),
    /** Round, how many GO and MARK records this answers, blocks marked. */
    MARKED("I have marked all that you asked for."),
    /** Round, blocks marked in the cluster. */
    SWEEP("Marking is over: free what is not marked."),
    /** Round. */
    GIVE_UP("The round is given up: keep everything."),
    /** 0. It is only there to be acknowledged. */
    PING("Are you there?");

    static final List<MarkKind> ALL = List.of(values());

    private final String saying;

    MarkKind(String saying) {
        this.saying = saying;
    }

    @Override
    public String saying() {
        return saying;
    }
}
