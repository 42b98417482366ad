package dev.backchain.check;

import dev.backchain.check.Finding.Kind;
import dev.backchain.dsm.names.Names;
import dev.backchain.protocol.NodeLimits;
import dev.backchain.protocol.Status;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Judges what lookups and unbinds find, and knows which objects have names. */
final class NameChecker {
    /** Adds or removes a root. */
    interface Roots {
        void hold(long id, int change);
    }

    private final Map<String, NameHistory> registers = new LinkedHashMap<>();
    private final Map<String, Long> sure = new HashMap<>();
    private final CheckerSettings terms;
    private final FaultHistory outages;
    private final Roots roots;
    private final Consumer<Finding> findings;
    private long ticks;

    /** The names written while nodes may have been apart. Past what nodes remember, an old binding may come back. */
    private final Set<String> writtenApart = new HashSet<>();

    private boolean forgetful;

    /** Of the names that have a register, now and at most since the cluster was last calm. */
    private long bytes;

    private long peakBytes;

    NameChecker(CheckerSettings terms, FaultHistory outages, Roots roots, Consumer<Finding> findings) {
        this.terms = terms;
        this.outages = outages;
        this.roots = roots;
        this.findings = findings;
    }

    Checker.Outcome called(Call call) {
        NameHistory register = registers.computeIfAbsent(call.name(), first -> {
            bytes += NodeLimits.nameBytes(first);
            peakBytes = Math.max(peakBytes, bytes);
            return new NameHistory();
        });
        long calledAt = ++ticks;
        long calledNanos = terms.clock().getAsLong();
        NameHistory.Write write = call.verb() == Call.Verb.LOOKUP ? null : register.write(call.id(), calledAt);
        if (call.verb() != Call.Verb.BIND) {
            register.read(calledAt);
        }
        review(call.name(), register);
        return (status, value) -> {
            boolean missing = status == Status.NO_SUCH_NAME;
            if (write != null && missing) {
                register.withdraw(write, ++ticks);
            } else if (write != null) {
                register.wrote(write, status == Status.OK, ++ticks);
            }
            if (write != null && !forgetful && outages.mayHaveSplit(calledNanos)) {
                writtenApart.add(call.name());
                forgetful = writtenApart.size() > outages.namesRemembered();
            }
            if ((missing || (write == null && status == Status.OK)) && !mayBeStale(call.name(), calledNanos)) {
                judge(call, register, calledAt, missing ? 0 : value);
            }
            register.endRead(calledAt);
            review(call.name(), register);
        };
    }

    int size() {
        return registers.size();
    }

    /** What the names may count for at a node. One that is unbound stays there while a silent node claims it. */
    long bytesAtNodes() {
        return outages.mayHaveStalled(null, terms.clock().getAsLong() - terms.timeoutNanos()) ? peakBytes : bytes;
    }

    void clear() {
        registers.clear();
        sure.clear();
    }

    void exclude(int life) {
        changeAll(register -> register.exclude(life, ++ticks));
    }

    void blur() {
        changeAll(register -> register.blur(++ticks));
    }

    void settle() {
        changeAll(register -> register.settle(++ticks));
        peakBytes = bytes;
    }

    /** The objects that may have a name; null if there is no telling. */
    @Nullable
    LongSet candidates() {
        LongSet ids = new LongOpenHashSet();
        return !forgetful && registers.values().stream().allMatch(register -> register.addCandidates(ids)) ? ids : null;
    }

    /**
     * A crashed node may be the only one to know of a write that was made apart. In real time a node may pass for silent
     * with no fault laid, but a survey then takes its grace.
     */
    private boolean mayBeStale(String name, long calledNanos) {
        return forgetful
                || outages.mayHaveSplit(calledNanos)
                || (writtenApart.contains(name) && outages.mayHaveStalled(null, calledNanos))
                || (!terms.simulated()
                        && terms.clock().getAsLong() - calledNanos
                                >= Names.graceNanos(terms.timeoutNanos(), terms.silenceNanos()));
    }

    private void judge(Call call, NameHistory register, long calledAt, long found) {
        if (!register.found(calledAt, found, ++ticks)) {
            findings.accept(
                    found == 0
                            ? Finding.of(
                                    Kind.WRONG_VALUE, call.describe() + " found nothing, though it was bound all along")
                            : Finding.of(
                                    Kind.WRONG_VALUE,
                                    call.describe() + " found %s, which did not have that name meanwhile",
                                    found));
        }
    }

    private void changeAll(Consumer<NameHistory> change) {
        new LinkedHashMap<>(registers).forEach((name, register) -> {
            change.accept(register);
            review(name, register);
        });
    }

    /** A name counts as a root even if its home should wrongly let go of it. */
    private void review(String name, NameHistory register) {
        if (!register.equals(registers.get(name))) {
            return;
        }
        long id = register.sureId();
        Long before = id == 0 ? sure.remove(name) : sure.put(name, id);
        if (id != 0 && (before == null || before != id)) {
            roots.hold(id, 1);
        }
        if (before != null && before != id) {
            roots.hold(before, -1);
        }
        if (register.isBlank()) {
            registers.remove(name);
            bytes -= NodeLimits.nameBytes(name);
        }
    }
}
