package dev.backchain.protocol;

/** How an operation ended. The codes go over the wire. */
public enum Status {
    OK(0),
    OUT_OF_MEMORY(1),
    LOST(2),
    UNREACHABLE(3),
    NO_SUCH_NAME(4),
    /** The object has been freed. A program that holds it never sees this, unless a safeguard is off. */
    FREED(5),
    /** The collector in use does not allow this. */
    REFUSED(6),
    OUT_OF_RANGE(7);

    private static final Status[] BY_CODE = values();

    private final int code;

    Status(int code) {
        this.code = code;
    }

    public int code() {
        return code;
    }

    public static Status of(int code) {
        if (code >= BY_CODE.length) {
            throw new ProtocolException("unknown status " + code);
        }
        return BY_CODE[code];
    }
}
