package dev.backchain.runtime.client;

import dev.backchain.protocol.Status;
import dev.backchain.protocol.operation.ResultRun;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The results of a {@link Batch}, by index. Each is set once; a later one for the same operation is ignored. */
public final class BatchResults {
    private static final @Nullable Status[] NO_STATUSES = {};
    private static final long[] NO_VALUES = {};
    private static final int[] NO_HANDLES = {};
    private static final byte[] NO_BYTES = {};

    /** Null where the result has not come. */
    private @Nullable Status[] statuses = NO_STATUSES;

    // Most results have no value, so these two stay empty until one has.
    private long[] values = NO_VALUES;
    private int[] handles = NO_HANDLES;

    private byte[] bytes = NO_BYTES;
    private int missing;
    private boolean hasFailure;

    BatchResults() {}

    public Status status(int index) {
        return Objects.requireNonNull(statuses[index], "the operation has not ended");
    }

    /** A scalar, or an object's id; after {@link Status#UNREACHABLE} the silent life, if that is known. */
    public long value(int index) {
        return values.length == 0 ? 0 : values[index];
    }

    /** A new handle, which the caller must drop; or 0. */
    public int handle(int index) {
        return handles.length == 0 ? 0 : handles[index];
    }

    /** The handles by index; empty if no result has a value. The array must not be changed. */
    public int[] handles() {
        return handles;
    }

    /** What a read of bytes has brought. */
    public byte[] bytes() {
        return bytes;
    }

    /** The index of the first operation that failed, or -1. */
    public int firstFailure() {
        for (int index = 0; hasFailure && index < statuses.length; index++) {
            if (statuses[index] != Status.OK) {
                return index;
            }
        }
        return -1;
    }

    void expect(int count) {
        statuses = new Status[count];
        missing = count;
    }

    boolean areComplete() {
        return missing == 0;
    }

    void appendBytes(byte[] part) {
        if (bytes.length == 0) {
            bytes = part;
        } else {
            bytes = Arrays.copyOf(bytes, bytes.length + part.length);
            System.arraycopy(part, 0, bytes, bytes.length - part.length, part.length);
        }
    }

    /** Returns false if the operation already has a result. */
    boolean set(int index, Status status, long value, int handle) {
        if (statuses[index] != null) {
            return false;
        }
        statuses[index] = status;
        hasFailure |= status != Status.OK;
        if (value != 0) {
            makeRoomForValues();
            values[index] = value;
            handles[index] = handle;
        }
        missing--;
        return true;
    }

    /** Sets a whole run. Returns false, with nothing done, if one of its operations already has a result. */
    boolean setAll(int first, ResultRun run) {
        int end = first + run.size();
        for (int index = first; missing < statuses.length && index < end; index++) {
            if (statuses[index] != null) {
                return false;
            }
        }
        Arrays.fill(statuses, first, end, run.status());
        hasFailure |= run.status() != Status.OK;
        if (run.hasValues()) {
            makeRoomForValues();
            System.arraycopy(run.values(), 0, values, first, run.size());
            System.arraycopy(run.handles(), 0, handles, first, run.size());
        }
        missing -= run.size();
        return true;
    }

    private void makeRoomForValues() {
        if (values.length == 0) {
            values = new long[statuses.length];
            handles = new int[statuses.length];
        }
    }
}
