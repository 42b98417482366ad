package dev.backchain.workload.trace;

import java.util.ArrayList;
import java.util.List;

/** Keeps what a reader hands over, as text. */
public final class RecordingListener implements TraceListener {
    public final List<String> calls = new ArrayList<>();
    long bytesRead;

    @Override
    public void allocate(long line, long thread, long object, int bytes, int slots) {
        calls.add(line + ": a " + List.of(thread, object, bytes, slots));
    }

    @Override
    public void addRoot(long line, long thread, long object) {
        calls.add(line + ": + " + List.of(thread, object));
    }

    @Override
    public void removeRoot(long line, long thread, long object) {
        calls.add(line + ": - " + List.of(thread, object));
    }

    @Override
    public void store(long line, long thread, long parent, int slot, long object) {
        calls.add(line + ": w " + List.of(thread, parent, slot, object));
    }

    @Override
    public void storeGlobal(long line, long thread, long classId, long field, long object) {
        calls.add(line + ": c " + List.of(thread, classId, field, object));
    }

    @Override
    public void progress(long bytesRead, long sizeBytes) {
        this.bytesRead = bytesRead;
    }
}
