package dev.backchain.study.alloc;

import java.util.List;

/**
 * A stretch of a heap, block by block.
 *
 * @param parts by address, without gaps
 */
public record BlockMap(long heapBytes, List<Part> parts) {
    public enum Kind {
        USED,
        FREE,
        /** Free space whose borders are not shown: they are too many, or a user's allocator does not tell them. */
        FREE_STRETCH
    }

    /**
     * One block.
     *
     * @param owner the name of a block in use, or a word such as "free"
     * @param requestedBytes what its owner asked for; 0 if it is free
     */
    public record Part(Kind kind, String owner, Extent extent, long requestedBytes) {
        public boolean used() {
            return kind == Kind.USED;
        }
    }
}
