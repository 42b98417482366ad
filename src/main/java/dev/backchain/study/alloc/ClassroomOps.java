package dev.backchain.study.alloc;

import dev.backchain.config.InputException;
import dev.backchain.study.OpsList;
import dev.backchain.study.alloc.MallocTrace.TypedBlock;
import dev.backchain.text.Numbers;
import dev.backchain.text.Sizes;
import dev.backchain.text.Suggest;
import dev.backchain.text.TextInput;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Reads an exercise. In {@code A=100k,B=240k,-A} the blocks have names. In {@code +10,+20,-0} a plus asks for so many
 * bytes, and a minus frees a request, counted from 0.
 */
public final class ClassroomOps {
    private static final String USAGE =
            "NAME=SIZE or +SIZE to allocate, and -NAME or -N to free a name or request N, counted from 0";

    /** Spaces separate items, but not those of {@code A = 100 KB}. */
    private static final Pattern INNER_SPACE = Pattern.compile(
            "(?<! ) ++(?==)|(?<==) +|(?<=\\d) +(?=(?i:[kmgt]i?b?|b|bytes?) *+(?![=])(?:[,;]|$|(?<= )))");

    private final TraceBuilder trace = new TraceBuilder();
    private final List<TypedBlock> requests = new ArrayList<>();
    private final Map<String, Integer> lastRequestOf = new HashMap<>();
    private final Set<Long> freed = new HashSet<>();

    private ClassroomOps() {}

    /** Throws {@link InputException} with the place in the list. */
    public static MallocTrace parse(String list) {
        ClassroomOps ops = new ClassroomOps();
        OpsList.forEachItem(INNER_SPACE.matcher(TextInput.clean(list)).replaceAll(""), USAGE, ops::accept);
        return ops.trace.build("--ops", List.copyOf(ops.requests));
    }

    private void accept(String item) {
        int equals = item.indexOf('=');
        if (equals < 0) {
            OpsList.readSigned(item, USAGE, (plus, operand) -> {
                if (plus) {
                    allocate("#" + requests.size(), operand);
                } else {
                    free(operand);
                }
            });
            return;
        }
        String name = item.substring(item.startsWith("+") ? 1 : 0, equals);
        if (!isName(name) || name.equals("free")) {
            throw new InputException(
                    "cannot call a block " + Suggest.quote(name) + "; a name starts with a letter, and is not 'free'");
        }
        Integer earlier = lastRequestOf.put(name, requests.size());
        if (earlier != null && !freed.contains(earlier.longValue())) {
            throw new InputException(Suggest.quote(name) + " is allocated again without having been freed");
        }
        allocate(name, item.substring(equals + 1));
    }

    private void allocate(String name, String size) {
        trace.allocate(requests.size(), Sizes.parse(size));
        requests.add(new TypedBlock(name, size));
    }

    private void free(String operand) {
        long request = isName(operand)
                ? liveRequestOf(operand)
                : Numbers.parse("the request to free", operand, 0, Long.MAX_VALUE);
        trace.free(request);
        freed.add(request);
    }

    private long liveRequestOf(String name) {
        Integer request = lastRequestOf.get(name);
        if (request == null) {
            throw new InputException("no block is called " + Suggest.quote(name));
        }
        if (freed.contains(request.longValue())) {
            throw new InputException("double free: " + Suggest.quote(name) + " is already freed");
        }
        return request;
    }

    private static boolean isName(String text) {
        return !text.isEmpty() && Character.isLetter(text.codePointAt(0));
    }
}
