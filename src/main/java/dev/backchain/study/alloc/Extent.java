package dev.backchain.study.alloc;

/** A stretch of the heap. */
public record Extent(long offset, long bytes) {
    public long end() {
        return offset + bytes;
    }
}
