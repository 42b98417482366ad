package dev.backchain.workload.scenario;

/** A statement could not be played, or its expectation was false. */
public final class StatementFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    private final boolean expectation;

    private StatementFailure(String message, boolean expectation) {
        super(message);
        this.expectation = expectation;
    }

    static StatementFailure impossible(String why) {
        return new StatementFailure(why, false);
    }

    static StatementFailure unexpected(String what) {
        return new StatementFailure(what, true);
    }

    /** True for a false expectation. Then the statement itself was played, and the lines after it still make sense. */
    public boolean isExpectation() {
        return expectation;
    }
}
