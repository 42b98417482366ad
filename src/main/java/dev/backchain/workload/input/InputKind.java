package dev.backchain.workload.input;

import java.util.Optional;

/** What a file holds, and what to tell somebody who has given it to a command that cannot read it. */
public enum InputKind {
    SCENARIO("a scenario", "'backchain run FILE' plays it"),
    CLUSTER("a cluster file", "it goes after --cluster, as in 'backchain up --cluster FILE'"),
    TRACE("a GarCoSim trace", "'backchain replay FILE' plays it"),
    HPROF("a JVM heap dump", "'backchain replay FILE' loads it"),
    EDGES("an edge list", "'backchain replay FILE' loads it"),
    V8("a V8 heap snapshot", "'backchain replay FILE' loads it"),
    DOT("a DOT graph", "'backchain replay FILE' loads it"),
    GML("a GML graph", "'backchain replay FILE' loads it"),
    GRAPHML("a GraphML graph", "'backchain replay FILE' loads it"),
    GEXF("a GEXF graph", "'backchain replay FILE' loads it"),
    DIMACS("a DIMACS graph", "'backchain replay FILE' loads it"),
    MATRIX_MARKET("a Matrix Market graph", "'backchain replay FILE' loads it"),
    MALLOC("a malloc trace", "'backchain alloc FILE' plays it"),
    MTRACE("a glibc mtrace log", "'backchain alloc FILE' plays it"),
    VALGRIND("a log of valgrind", "'backchain alloc FILE' plays it"),
    EVENTS("a recording from --events", "no command plays those; play its scenario again with --report"),
    OPENJ9(
            "an OpenJ9 heap dump",
            "only HPROF dumps can be read. Run the program on a HotSpot JVM, and take one with 'jcmd PID GC.heap_dump"
                    + " NAME.hprof'"),
    HEAPTRACK(
            "a heaptrack recording",
            "it cannot be read. Record the program with glibc's mtrace, and give that log to 'backchain alloc'"),
    JSON_GRAPH("a graph in JSON", "it cannot be read. Export it as GraphML or CSV for 'backchain replay'"),
    PAJEK("a graph in Pajek's format", "it cannot be read. Export it as GraphML or CSV for 'backchain replay'"),

    /** Columns of words: an edge list between names, unless it is a mistyped file of another kind. */
    COLUMNS("", ""),
    UNKNOWN("", "");

    private final String what;
    private final String advice;

    InputKind(String what, String advice) {
        this.what = what;
        this.advice = advice;
    }

    /** Says what the file is and what to do with it, if that is known. */
    public Optional<String> advice(String file) {
        return what.isEmpty()
                ? Optional.empty()
                : Optional.of(file + ": this is " + what + "; " + advice.replace("FILE", file));
    }
}
