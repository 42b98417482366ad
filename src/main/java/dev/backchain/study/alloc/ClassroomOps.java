package dev.backchain.study.alloc;

import dev.backchain.config.InputException;
import dev.backchain.study.OpsList;
import dev.backchain.text.Numbers;
import dev.backchain.text.Sizes;

/** Reads {@code +10,+20,-0}: a plus asks for so many bytes, and a minus frees a request, counted from 0. */
public final class ClassroomOps {
    private final TraceBuilder trace = new TraceBuilder();
    private long requests;

    private ClassroomOps() {}

    /** Throws {@link InputException} with the place in the list. */
    public static MallocTrace parse(String list) {
        ClassroomOps ops = new ClassroomOps();
        OpsList.forEach(list, "+BYTES to allocate, or -N to free request N, counted from 0", ops::accept);
        return ops.trace.build("--ops");
    }

    private void accept(boolean plus, String operand) {
        if (plus) {
            trace.allocate(requests++, Sizes.parse(operand));
        } else {
            trace.free(Numbers.parse("the request to free", operand, 0, Long.MAX_VALUE));
        }
    }
}
