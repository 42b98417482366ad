package dev.backchain.study.alloc;

import dev.backchain.config.InputException;
import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads the log of glibc's {@code mtrace}. Tracing starts in the middle of a program and misses some calls, so an
 * inconsistency is only a warning. Blocks are numbered in the order of their allocation.
 */
final class MtraceReader {
    /** A line may start with the calling code's path, which can hold any character. */
    private static final Pattern CALL = Pattern.compile(
            "(?:@ .*? )?([-+<>!]) +(?:0x(\\p{XDigit}{1,16})|\\(nil\\)|0)(?: +(?:0x)?(\\p{XDigit}{1,16}))?",
            Pattern.CASE_INSENSITIVE);

    private static final long NONE = -1;

    private final TextInput input;
    private final TraceBuilder trace = new TraceBuilder();
    private final Long2LongOpenHashMap blockAt = new Long2LongOpenHashMap();
    private long blocks;

    /** The block that is being reallocated, between its {@code <} line and its {@code >} line. */
    private long reallocating = NONE;

    private MtraceReader(TextInput input) {
        this.input = input;
        blockAt.defaultReturnValue(NONE);
    }

    static MallocTrace read(TextInput input) {
        MtraceReader reader = new MtraceReader(input);
        for (String line = input.readLine(); line != null; line = input.readLine()) {
            reader.accept(line.strip());
        }
        return reader.trace.build(input.name());
    }

    private void accept(String line) {
        if (line.isEmpty() || line.startsWith("=") || line.startsWith("#")) {
            return;
        }
        Matcher call = CALL.matcher(line);
        if (!call.matches() || "-<".contains(call.group(1)) != (call.group(3) == null)) {
            InputException mistake = input.error("cannot read " + Suggest.quote(line)
                    + "; after the caller, a line has '+ ADDRESS SIZE', '- ADDRESS', '< ADDRESS' or '> ADDRESS SIZE'");
            if (input.readLine() != null) {
                throw mistake;
            }
            trace.warn(input, "the last line is cut short, as when a program is killed, and is skipped");
        } else if (call.group(2) != null) { // A null address is a request that failed, or free(NULL).
            try {
                play(call.group(1).charAt(0), Long.parseUnsignedLong(call.group(2), 16), call.group(3));
            } catch (InputException mistake) {
                throw input.error(String.valueOf(mistake.getMessage()));
            }
        }
    }

    private void play(char kind, long address, @Nullable String size) {
        long block = reallocating;
        reallocating = NONE;
        if (block != NONE && kind != '>') {
            throw new InputException("the '<' before this line has no '>'");
        }
        if (size == null) {
            long found = blockAt.remove(address);
            if (found == NONE) {
                trace.warn(input, "no block is known at 0x" + Long.toHexString(address) + ", so its free is skipped");
            } else if (kind == '<') {
                reallocating = found;
            } else {
                trace.free(found);
            }
        } else if (kind != '!') { // A realloc that failed changes nothing.
            long bytes = Long.parseUnsignedLong(size, 16);
            place(block == NONE ? blocks++ : block, address, bytes < 0 ? Long.MAX_VALUE : bytes);
        }
    }

    private void place(long block, long address, long bytes) {
        long earlier = blockAt.put(address, block);
        if (earlier != NONE) {
            trace.warn(input, "0x" + Long.toHexString(address) + " is handed out again, so a free was not logged");
            trace.free(earlier);
        }
        trace.set(block, bytes);
    }
}
