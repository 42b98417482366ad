package dev.backchain.protocol.operation;

import dev.backchain.protocol.FieldReader;
import java.util.function.Function;

/** One kind of {@link Operation}: its number on the wire, its family, and how it is read. */
public final class OperationType<O extends Operation> {
    private final int code;
    private final OperationFamily family;
    private final Function<FieldReader, O> reader;

    OperationType(int code, OperationFamily family, Function<FieldReader, O> reader) {
        this.code = code;
        this.family = family;
        this.reader = reader;
    }

    /** The kind of its records. */
    public int code() {
        return code;
    }

    public OperationFamily family() {
        return family;
    }

    O read(FieldReader in) {
        return reader.apply(in);
    }
}
