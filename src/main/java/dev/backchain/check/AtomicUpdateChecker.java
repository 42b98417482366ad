package dev.backchain.check;

import com.google.protobuf.ByteString;
import dev.backchain.check.Call.Verb;
import dev.backchain.protocol.Cells;
import dev.backchain.protocol.Status;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongAVLTreeSet;
import it.unimi.dsi.fastutil.longs.LongSortedSet;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Judges compare-and-set, addition and the reading and writing of bytes. What each effect at the home does to the
 * shadow must be what some call asked for, and no call may have two. Where events are in order, each answer must also
 * have an effect to itself, between its call and its return, which found what it says.
 */
final class AtomicUpdateChecker {
    /** Calls that cannot be told apart. {@code first} and {@code second} are the operands, or for bytes their hash. */
    private record Demand(Verb verb, int place, long first, long second) {}

    private static final class Account {
        /** Calls that have had no effect. One that failed still may. */
        int owed;

        int open;
        ByteString bytes = ByteString.EMPTY;

        /** By what they found: when the effects happened that no answer has claimed. */
        final Long2ObjectMap<LongSortedSet> unclaimed = new Long2ObjectOpenHashMap<>(1);
    }

    private final boolean ordered;
    private final Consumer<Finding> findings;
    private final Long2ObjectMap<Map<Demand, Account>> accounts = new Long2ObjectOpenHashMap<>(0);

    /** By object: whose store is told next. */
    private final Long2ObjectMap<Verb> announced = new Long2ObjectOpenHashMap<>(0);

    private long ticks;

    AtomicUpdateChecker(boolean ordered, Consumer<Finding> findings) {
        this.ordered = ordered;
        this.findings = findings;
    }

    Checker.Outcome called(Call call) {
        Demand demand = switch (call.verb()) {
            case COMPARE -> new Demand(Verb.COMPARE, call.cell(), call.stored(), call.expected());
            case WRITE_BYTES ->
                new Demand(
                        Verb.WRITE_BYTES,
                        call.cell(),
                        call.stored(),
                        Arrays.hashCode(call.bytes().toByteArray()));
            default -> new Demand(call.verb(), call.cell(), call.stored(), 0);
        };
        Account account = accounts.computeIfAbsent(call.id(), first -> new HashMap<>(2))
                .computeIfAbsent(demand, first -> new Account());
        account.owed++;
        account.open++;
        account.bytes = call.bytes();
        long calledAt = ++ticks;
        return (status, value) -> {
            if (!account.equals(find(call.id(), demand))) {
                // The object has been lost or freed, and what happened to it is no longer told.
                return;
            }
            if (status == Status.OUT_OF_RANGE || (status == Status.OK && misses(call, value))) {
                account.owed--;
                if (account.owed < 0) {
                    wrong(call.describe() + " took effect, though its answer denies that", call.id());
                }
            } else if (status == Status.OK && ordered && !claim(account, value, calledAt)) {
                wrong(call.describe() + " was answered with something that did not happen meanwhile", call.id());
            }
            if (--account.open == 0) {
                account.unclaimed.clear();
            }
            tidy(call.id(), demand, account);
        };
    }

    /** A compare-and-set that found something else is a load, and {@link LinearizabilityChecker} judges it. */
    static boolean misses(Call call, long found) {
        return call.verb() == Verb.COMPARE && found != call.expected();
    }

    void announce(long id, Verb verb) {
        announced.put(id, verb);
    }

    /** Call before the shadow changes. Returns false for a plain store. */
    boolean storing(ShadowObject shadow, int cell, long value) {
        Verb verb = announced.isEmpty() ? null : announced.remove(shadow.id);
        if (verb != null) {
            long found = shadow.value(cell);
            Demand demand =
                    verb == Verb.ADD ? new Demand(verb, cell, value - found, 0) : new Demand(verb, cell, value, found);
            effect(shadow.id, demand, found, verb == Verb.ADD ? "an addition to" : "a compare-and-set on");
        }
        return verb != null;
    }

    /** Writes the bytes that the program gave, not those that the node tells of, and reports each word's new value. */
    void storingBytes(ShadowObject shadow, int offset, int length, long hash, LinearizabilityChecker histories) {
        Account account =
                effect(shadow.id, new Demand(Verb.WRITE_BYTES, offset, length, hash), 0, "a write of bytes to");
        for (int i = 0; account != null && i < length; i++) {
            int cell = Cells.word((offset + i) / Long.BYTES);
            int shift = (offset + i) % Long.BYTES * Byte.SIZE;
            shadow.store(cell, (shadow.value(cell) & ~(0xffL << shift)) | (account.bytes.byteAt(i) & 0xffL) << shift);
            if (i == length - 1 || shift == Long.SIZE - Byte.SIZE) {
                histories.changed(shadow.id, cell, shadow.value(cell));
            }
        }
    }

    void loadingBytes(ShadowObject shadow, int offset, int length, long hash) {
        byte[] bytes = new byte[length];
        for (int i = 0; i < length; i++) {
            bytes[i] = (byte)
                    (shadow.value(Cells.word((offset + i) / Long.BYTES)) >>> ((offset + i) % Long.BYTES * Byte.SIZE));
        }
        if (Arrays.hashCode(bytes) != hash) {
            wrong("the wrong bytes were read from %s", shadow.id);
        }
        effect(
                shadow.id,
                new Demand(Verb.READ_BYTES, offset, length, 0),
                length == 0 ? 0 : hash,
                "a read of bytes from");
    }

    void forget(long id) {
        accounts.remove(id);
    }

    private @Nullable Account effect(long id, Demand demand, long found, String what) {
        Account account = find(id, demand);
        if (account == null || account.owed <= 0) {
            wrong(what + " %s took effect twice, or not as it was asked for", id);
            return null;
        }
        account.owed--;
        if (ordered && account.open > 0) {
            account.unclaimed
                    .computeIfAbsent(found, first -> new LongAVLTreeSet())
                    .add(++ticks);
        }
        tidy(id, demand, account);
        return account;
    }

    private @Nullable Account find(long id, Demand demand) {
        return accounts.getOrDefault(id, Map.of()).get(demand);
    }

    /** The earliest that fits, which leaves the most to the calls that return later. */
    private static boolean claim(Account account, long found, long calledAt) {
        LongSortedSet times = account.unclaimed.get(found);
        LongSortedSet later = times == null ? null : times.tailSet(calledAt);
        if (times == null || later == null || later.isEmpty()) {
            return false;
        }
        times.remove(later.firstLong());
        if (times.isEmpty()) {
            account.unclaimed.remove(found);
        }
        return true;
    }

    private void tidy(long id, Demand demand, Account account) {
        Map<Demand, Account> all = accounts.get(id);
        if (all != null && account.open == 0 && account.owed <= 0 && all.remove(demand, account) && all.isEmpty()) {
            accounts.remove(id);
        }
    }

    private void wrong(String template, long id) {
        findings.accept(Finding.of(Finding.Kind.WRONG_VALUE, template, id));
    }
}
