package dev.backchain.alloc;

/** Internal. Hears which blocks a fit examines, in order. Offsets and sizes include any header. */
public interface SearchListener {
    void examined(long offset, long bytes);

    /** The search has stepped over so many blocks in use, the last of which ends at this offset. */
    void steppedOver(long blocks, long endOffset);
}
