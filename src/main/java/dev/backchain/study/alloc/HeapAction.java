package dev.backchain.study.alloc;

import java.util.List;

/** One thing that an allocator did to serve a request or a free. */
public sealed interface HeapAction {
    /** A fit looked at these blocks, in this order. */
    record Search(List<Extent> examined) implements HeapAction {}

    /** One block became these two. */
    record Split(Extent low, Extent high) implements HeapAction {}

    /** These two blocks became one. */
    record Merge(Extent low, Extent high) implements HeapAction {}
}
