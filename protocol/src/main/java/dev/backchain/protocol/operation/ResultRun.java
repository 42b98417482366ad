package dev.backchain.protocol.operation;

import dev.backchain.protocol.FieldReader;
import dev.backchain.protocol.FieldWriter;
import dev.backchain.protocol.Records;
import dev.backchain.protocol.Status;

/**
 * The results of operations with consecutive tags. The record's kind is their status. A lone result whose value is 0 leaves
 * out its value and its handle.
 *
 * @param values for each a scalar, an object's id, or a detail of the failure
 * @param handles for each a new handle, which the client must drop; or 0
 */
@SuppressWarnings("ArrayRecordComponent") // Results are never compared, and nobody changes their arrays.
public record ResultRun(Status status, long firstTag, long[] values, int[] handles) implements Reply {
    private static final long[] ZERO_VALUE = {0};
    private static final int[] NO_HANDLE = {0};

    /** A single result. */
    public static ResultRun of(Status status, long tag, long value, int handle) {
        return value == 0
                ? new ResultRun(status, tag, ZERO_VALUE, NO_HANDLE)
                : new ResultRun(status, tag, new long[] {value}, new int[] {handle});
    }

    /**
     * Adds a result to the last record, which must have a value and the tag before this one. Returns false, with nothing
     * done, if that record is not a run of successes.
     */
    public static boolean appendSuccess(Records records, long value, int handle) {
        FieldWriter out = FieldWriter.resume(records, Status.OK.code());
        if (out != null) {
            out.write(value).write(handle);
        }
        return out != null;
    }

    static ResultRun read(Status status, FieldReader in) {
        long firstTag = in.readLong();
        if (in.remaining() == 0) {
            return of(status, firstTag, 0, 0);
        }
        long[] values = new long[(in.remaining() + 1) / 2];
        int[] handles = new int[values.length];
        for (int i = 0; i < values.length; i++) {
            values[i] = in.readLong();
            handles[i] = in.readInt();
        }
        return new ResultRun(status, firstTag, values, handles);
    }

    public int size() {
        return values.length;
    }

    public boolean hasValues() {
        return size() > 1 || values[0] != 0;
    }

    @Override
    public void writeTo(Records records) {
        FieldWriter out = FieldWriter.begin(records, status.code()).write(firstTag);
        if (hasValues()) {
            for (int i = 0; i < size(); i++) {
                out.write(values[i]).write(handles[i]);
            }
        }
    }
}
