package dev.backchain.workload.input;

import dev.backchain.text.ByteInput;
import dev.backchain.text.TextInput;
import java.io.InputStream;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Turns the log of {@code valgrind --trace-malloc=yes} into a malloc trace in the {@code .rep} format. Each line becomes
 * one line, which may be empty, so messages about the trace have the log's line numbers.
 */
final class ValgrindLog extends InputStream {
    /** The process's id, perhaps after a time. The program's own output may come first on the line. */
    private static final Pattern PREFIX = Pattern.compile("--(?:[\\d:.]++ )?(\\d++)-- ");

    private static final Pattern CALL = Pattern.compile("\\b(\\w++)\\(([^()]{1,80})\\)");
    private static final Pattern RESULT = Pattern.compile(" = 0x(\\p{XDigit}++)");
    private static final Pattern FREES = Pattern.compile("c?free\\w*|_Zd[la]Pv\\w*|__builtin_(vec_)?delete");
    private static final Pattern ALLOCATES =
            Pattern.compile("(m|c|v|pv|re|aligned_)alloc|(posix_)?memalign|_Zn[wa]\\w*|__builtin_(vec_)?new");
    private static final Pattern SIZE = Pattern.compile("(?:.*size )?(\\d++)(?:, al \\d++)?");
    private static final Pattern COUNT_AND_SIZE = Pattern.compile("(\\d++), ?(\\d++)");
    private static final Pattern ADDRESS_AND_SIZE = Pattern.compile("0x(\\p{XDigit}++), ?(\\d++)");

    private record Address(String process, String hex) {}

    private record Call(String name, String arguments) {}

    private final TextInput log;
    private final Map<Address, Long> blockAt = new HashMap<>();

    /** Each process's request whose result is still to come. An error report may stand between the two. */
    private final Map<String, Call> unanswered = new HashMap<>();

    private long blocks;
    private ByteBuffer line = ByteBuffer.allocate(0);

    private ValgrindLog(TextInput log) {
        this.log = log;
    }

    static TextInput asMallocTrace(TextInput log) {
        return TextInput.of(ByteInput.of(log.name(), new ValgrindLog(log), 0));
    }

    private String translate(String text) {
        Matcher prefix = PREFIX.matcher(text);
        if (!prefix.find()) {
            return "";
        }
        String process = prefix.group(1);
        // One call may lead to another, as in realloc(0x0,7)malloc(7). The last one does the work.
        for (Matcher call = CALL.matcher(text); call.find(); ) {
            unanswered.put(process, new Call(call.group(1), call.group(2)));
        }
        Call call = unanswered.get(process);
        if (call != null && FREES.matcher(call.name).matches()) {
            unanswered.remove(process);
            return free(new Address(process, call.arguments.replaceFirst("0x(\\p{XDigit}*+).*", "$1")));
        }
        Matcher result = RESULT.matcher(text);
        if (call == null || !ALLOCATES.matcher(call.name).matches() || !result.find()) {
            return "";
        }
        unanswered.remove(process);
        return result.group(1).equals("0") ? "" : allocate(call, new Address(process, result.group(1)));
    }

    private String free(Address address) {
        if (address.hex.equals("0")) {
            return "";
        }
        // An unknown address gets an unused id, of which the trace's reader warns.
        Long block = blockAt.remove(address);
        return "f " + (block == null ? blocks++ : block);
    }

    private String allocate(Call call, Address address) {
        Pattern form =
                call.name.equals("realloc") ? ADDRESS_AND_SIZE : call.name.equals("calloc") ? COUNT_AND_SIZE : SIZE;
        Matcher arguments = form.matcher(call.arguments);
        if (!arguments.matches()) {
            throw log.error("cannot read the size in " + call.name + "(" + call.arguments + ")");
        }
        BigInteger bytes = new BigInteger(arguments.group(arguments.groupCount()));
        if (call.name.equals("calloc")) {
            bytes = bytes.multiply(new BigInteger(arguments.group(1)));
        }
        Long old =
                call.name.equals("realloc") ? blockAt.remove(new Address(address.process, arguments.group(1))) : null;
        long block = old == null ? blocks++ : old;
        blockAt.put(address, block);
        return (old == null ? "a " : "r ") + block + " " + bytes;
    }

    @Override
    public int read() {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] into, int offset, int length) {
        if (!line.hasRemaining()) {
            String text = log.readLine();
            if (text == null && blocks == 0) {
                throw log.error("this log of valgrind has no allocations; record it with --trace-malloc=yes");
            } else if (text == null) {
                return -1;
            }
            line = StandardCharsets.US_ASCII.encode(translate(text) + "\n");
        }
        int count = Math.min(length, line.remaining());
        line.get(into, offset, count);
        return count;
    }

    @Override
    public void close() {
        log.close();
    }
}
