package dev.backchain.study.overlays;

import dev.backchain.study.alloc.AllocatorSetup;

/**
 * What the calls on a tree of overlays cost.
 *
 * @param neededBytes the heaviest path, whether or not it was called
 * @param flatBytes all segments
 * @param loadedBytes all that was read from disk, the root too
 * @param highWaterBytes the highest end that a segment had
 */
public record OverlayResult(
        AllocatorSetup setup,
        long neededBytes,
        long flatBytes,
        long calls,
        long loads,
        long loadedBytes,
        long highWaterBytes) {}
