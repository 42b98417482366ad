package dev.backchain.study.compare;

/** The numeric columns of a comparison, in order. In all except the first, less is better. */
public enum Measure {
    FREED("freed", "freed", "objects freed"),
    GARBAGE_LEFT("garbageLeft", "left", "garbage left, in objects"),
    DELAY_P50("delayP50Micros", "delay", "median delay from death to reclamation, in microseconds"),
    DELAY_MAX("delayMaxMicros", "max delay", "longest delay from death to reclamation, in microseconds"),
    VISITED("visited", "visited", "objects and proxies visited"),
    MESSAGES("collectorMessages", "messages", "messages for the collector"),
    MUTATOR_MESSAGES("mutatorMessages", "other messages", "messages for the program, invalidations included"),
    BYTES("bytes", "bytes", "bytes on the wire"),
    NODES("nodesInvolved", "involved", "nodes involved"),
    INVALIDATIONS("invalidations", "invalidations", "replicas invalidated by the collector"),
    PAUSE_P99("pauseP99Micros", "p99 pause", "99th percentile of pauses, in microseconds"),
    PAUSE_MAX("pauseMaxMicros", "max pause", "longest pause, in microseconds"),
    PEAK_BYTES("peakBytes", "peak bytes", "peak memory, in bytes"),
    MILLIS("millis", "ms", "time to mutate and reclaim, in milliseconds"),
    GARBAGE_MEAN("garbageMean", "mean garbage", "floating garbage, in objects, averaged over time"),
    GARBAGE_PEAK("garbagePeak", "peak garbage", "most floating garbage at one time, in objects"),
    BUSIEST_NODE("busiestNodeMessages", "busiest node", "messages that the busiest node sent"),
    DEAREST_STEP("dearestStep", "dearest step", "visits of the dearest step");

    private final String key;
    private final String heading;
    private final String title;

    Measure(String key, String heading, String title) {
        this.key = key;
        this.heading = heading;
        this.title = title;
    }

    /** Its name in JSON and CSV. */
    public String key() {
        return key;
    }

    /** Its short name in the table for people. */
    public String heading() {
        return heading;
    }

    /** What it is, with its unit. */
    public String title() {
        return title;
    }
}
