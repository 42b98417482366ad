package dev.backchain.protocol;

/** Why an operation is not allowed. It is the value of a result with {@link Status#REFUSED}. */
public enum Refusal {
    /** The collector has a rule of its own against it. */
    BY_COLLECTOR,
    COLLECTOR_LACKS_WEAK_REFERENCES,
    COLLECTOR_CANNOT_MOVE,
    PROTOCOL_CANNOT_MOVE,
    NOT_A_WEAK_REFERENCE,
    WEAK_REFERENCE_HAS_NO_CONTENTS,
    WEAK_REFERENCE_STAYS_WITH_REFERENT,
    DRAINING,
    NO_OTHER_NODE;

    private static final Refusal[] BY_CODE = values();

    @SuppressWarnings("EnumOrdinal") // both ends are of one release
    public int code() {
        return ordinal();
    }

    public static Refusal of(long value) {
        return value >= 0 && value < BY_CODE.length ? BY_CODE[(int) value] : BY_COLLECTOR;
    }
}
