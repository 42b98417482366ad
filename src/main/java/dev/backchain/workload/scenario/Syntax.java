package dev.backchain.workload.scenario;

import dev.backchain.config.InputException;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Each statement's keyword, form and meaning, for the parser and for help. */
public enum Syntax {
    NEW("N: new a [slots=2] [bytes=8]", "Allocate on node N, which holds the object."),
    SEND("N: send a M", "Make node M hold a too."),
    SET("[N:] set a.0 b|null", "Write a pointer slot."),
    GET("N: get a.0 [= b|null] [as k]", "Hold what the slot points to; compare it, or label it."),
    WRITE("N: write a 42", "Write the first scalar word."),
    READ("N: read a [= 42]", "Read the first scalar word, and compare."),
    CAS(
            "N: cas a 1 2 [= true|false], N: cas a.0 b|null c|null [= true|false]",
            "In one step: if the first word is 1 it becomes 2, or if the slot is b it becomes c."),
    ADD("N: add a 5 [= 7]", "In one step: add to the first word, and compare what it was before."),
    WRITE_BYTES("N: write-bytes a 0 c0ffee", "In one step: write these bytes at this offset."),
    READ_BYTES("N: read-bytes a 0 3 [= c0ffee]", "In one step: read so many bytes at this offset, and compare."),
    SLOTS("N: slots a [= 2]", "Ask how many pointer slots the object has, and compare."),
    SCALAR_BYTES("N: scalar-bytes a [= 8]", "Ask how many scalar bytes it has, and compare."),
    DROP("[N:] drop a b ...", "Give up handles; without N:, on every node."),
    NEW_ALL("N: new-all g 100 [slots=2] [bytes=8]", "Allocate the group g in one call: g[0] to g[99]."),
    SEND_ALL("N: send-all a g ... M", "Send objects and groups in one call."),
    SET_ALL("N: set-all a.0 b|null ...", "Write pointer slots in one call."),
    DROP_ALL("N: drop-all a g ...", "Give up objects and groups in one call, and go on at once."),
    BIND("[N:] bind NAME a", "Give an object a cluster-wide name, which is a root."),
    UNBIND("[N:] unbind NAME", "Remove a name."),
    LOOKUP("N: lookup NAME [as k]", "Hold the object of that name, and label it."),
    NAMES("N: names", "Print the names that are bound."),
    WEAK("N: weak w a", "Hold a weak reference to a, and label it w."),
    DEREF("N: deref w [= a|null]", "Hold what w refers to, if that still lives, and compare."),
    MOVE("N: move a M", "Make node M the home of a."),
    HOME("N: home a", "Print where a lives, as node N knows it."),
    COMPACT("N: compact", "Slide the node's objects together."),
    ENTER("[N:] enter", "Begin a call level, for the levels collector."),
    LEAVE("[N:] leave", "End a call level and free its objects."),
    TRY("try STATEMENT", "Do an operation that may fail."),
    START("start STATEMENT", "Begin an operation that may fail, and go on without waiting."),
    CANCEL("cancel", "Give up the latest operation that 'start' has begun, and that has not ended."),
    SETTLE("settle", "Go on until all that can be reclaimed has been."),
    CHECK("check", "Settle, and have the checker judge now what is left."),
    WAIT("wait 200ms", "Let time pass."),
    HOLD("hold A B", "Stall what node A sends to node B."),
    RESUME("resume A B", "End a hold."),
    PARTITION("partition 1 2 | 3", "Cut the links between groups of nodes."),
    LINK("link A B 20ms [loss=10%]", "Under sim, change how what node A sends to node B travels."),
    DELAY("delay A B 5ms [frame=1]", "Under sim, let one of the next frames from node A to node B arrive late."),
    HEAL("heal", "End every partition, hold and changed link."),
    RECONNECT("reconnect A B", "Break a connection; the nodes connect again."),
    PAUSE("pause N", "Make a node stand still."),
    UNPAUSE("unpause N", "Let it go on where it was."),
    SKEW("skew N 30s", "Under sim, make a node's clock jump; -30s stops it for so long."),
    CRASH("crash N", "Stop a node dead."),
    EXCLUDE("exclude N [via M]", "Declare a node gone for good; with via, only node M is told."),
    DRAIN("drain N", "Move all live objects off a node, close its handles, and exclude it."),
    RESTART("restart N", "Let a node join again, empty."),
    WINDOW("window 8", "Under sim, lower the limit on what may wait for one node."),
    ENCODE("encode", "Under sim, encode and decode every message from now on, as on a socket."),
    CLIENT("client 2", "Under sim, go on as another client, which has handles of its own."),
    DETACH("detach 2", "That client goes away, and client 1 goes on."),
    GC("gc on|off", "Start or stop automatic cycle searches."),
    SEARCH("search a", "Search backward from an object, step by step."),
    WHY("why a", "Print a shortest path from a root to an object."),
    WATCH("watch a", "Ask to be told when an object is freed; the next 'settle' after that says so."),
    WATCH_CHANGE(
            "N: watch-change a 0",
            "Ask to be told when the first word is not 0; the next 'settle' after that says so."),
    SHOW("show", "Print the heap."),
    REPEAT("repeat i 1..10", "Play the lines up to 'end' for each number, which replaces {i}, {i+1} and {i-1}."),
    END("end", "End a loop."),
    EXPECT(
            "expect live|freed|lost|order a ..., expect home a M, expect objects 7, expect error KIND STATEMENT",
            "Fail unless this holds.");

    private static final Syntax[] ALL = values();

    private final String keyword = name().toLowerCase(Locale.ROOT).replace('_', '-');
    private final String usage;
    private final String meaning;

    Syntax(String usage, String meaning) {
        this.usage = usage;
        this.meaning = meaning;
    }

    /** The statement with that keyword, in any letter case, or null. */
    public static @Nullable Syntax of(String keyword) {
        for (Syntax syntax : ALL) {
            if (syntax.keyword.equalsIgnoreCase(keyword)) {
                return syntax;
            }
        }
        return null;
    }

    /** If the word is another tool's command, such as {@code free}, says what to use here instead. Otherwise empty. */
    public static String adviceOn(String word) {
        return switch (word.toLowerCase(Locale.ROOT)) {
            case "free", "delete", "del", "dispose", "destroy", "release", "remove", "rm", "close" ->
                "only the collector frees an object: 'drop a' gives up its handles, and 'settle' lets the collector finish";
            case "collect", "sweep", "reclaim", "cleanup" ->
                "the collector runs by itself: 'settle' waits until it has finished, and 'search a' shows one search";
            case "alloc", "allocate", "malloc", "create" -> "'1: new a' allocates an object on node 1";
            default -> "";
        };
    }

    /** The word that starts the statement. */
    public String keyword() {
        return keyword;
    }

    /** How it is written. */
    public String usage() {
        return usage;
    }

    /** What it does, in a sentence. */
    public String meaning() {
        return meaning;
    }

    void checkActor(boolean given) {
        boolean needed = usage.startsWith("N:");
        if (needed && !given) {
            throw new InputException("'" + keyword + "' needs the node that acts, as in '" + usage + "'");
        }
        if (given && !needed && !usage.startsWith("[N:]")) {
            throw new InputException("'" + keyword + "' is not done by one node; leave out the 'N:'");
        }
    }
}
