package dev.backchain.study.swap;

import dev.backchain.study.alloc.AllocatorSetup;

/**
 * What one policy made of the programs on one allocator.
 *
 * @param readySwapOuts swap-outs of programs that were not blocked
 * @param fragmentedSwapOuts swap-outs while enough was free, but in no hole that the allocator could use
 * @param swapIns loads from the swap area; a program's start is none
 * @param relocations swap-ins at another address than before
 */
public record SwapResult(
        SwapPolicy policy,
        AllocatorSetup setup,
        long operations,
        long swapOuts,
        long swappedOutBytes,
        long readySwapOuts,
        long fragmentedSwapOuts,
        long swapIns,
        long swappedInBytes,
        long relocations) {}
