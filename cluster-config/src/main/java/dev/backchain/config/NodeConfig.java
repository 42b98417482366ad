package dev.backchain.config;

import java.util.List;
import java.util.OptionalLong;

/**
 * One node's settings. Start from {@link ClusterConfig#node(int)} or {@link #of(int)}. A value out of range throws
 * {@link InputException}.
 *
 * @param id counts from 1
 * @param host the name or address that it listens on
 * @param port the port that it listens on; 0 takes any free one
 * @param heapBytes the most that its heap may take; empty leaves that to whatever runs it
 * @param allocator the allocator's name
 * @param tracking how objects know their referrers
 * @param partitions block sizes in bytes for the {@code partitions} allocator; empty leaves them to it
 */
public record NodeConfig(
        int id,
        String host,
        int port,
        OptionalLong heapBytes,
        String allocator,
        String tracking,
        List<Long> partitions) {
    static final int MAX_PORT = 65_535;

    public NodeConfig {
        if (id < 1 || id > Limits.MAX_NODES) {
            throw new InputException("a node's id must be from 1 to " + Limits.MAX_NODES + ", not " + id);
        }
        host = Hosts.check(host);
        if (port < 0 || port > MAX_PORT) {
            throw new InputException("port must be from 0 to " + MAX_PORT + ", not " + port);
        }
        if (heapBytes.isPresent()) {
            Limits.checkHeap(heapBytes.getAsLong());
        }
        Limits.checkName("an allocator's name", allocator);
        Limits.checkName("a tracking's name", tracking);
        partitions = List.copyOf(partitions);
        for (long blockBytes : partitions) {
            if (blockBytes < 1 || blockBytes > Limits.MAX_HEAP_BYTES) {
                throw new InputException(
                        "a partition must have from 1 to " + Limits.MAX_HEAP_BYTES + " bytes, not " + blockBytes);
            }
        }
    }

    /** A node on any free port of 127.0.0.1, with the {@code segregated} allocator and {@code backlinks}. */
    public static NodeConfig of(int id) {
        return new NodeConfig(id, Hosts.LOOPBACK, 0, OptionalLong.empty(), "segregated", "backlinks", List.of());
    }

    /** Whether the host is {@code localhost} or a loopback address. No name is looked up. */
    public boolean isLoopback() {
        return Hosts.isLoopback(host);
    }

    /** A copy on another host. */
    public NodeConfig withHost(String host) {
        return new NodeConfig(id, host, port, heapBytes, allocator, tracking, partitions);
    }

    /** A copy on another port. */
    public NodeConfig withPort(int port) {
        return new NodeConfig(id, host, port, heapBytes, allocator, tracking, partitions);
    }

    /** A copy with another heap limit. */
    public NodeConfig withHeap(long bytes) {
        return withHeapBytes(OptionalLong.of(bytes));
    }

    /** A copy with another allocator. */
    public NodeConfig withAllocator(String allocator) {
        return new NodeConfig(id, host, port, heapBytes, allocator, tracking, partitions);
    }

    /** A copy with another tracking. */
    public NodeConfig withTracking(String tracking) {
        return new NodeConfig(id, host, port, heapBytes, allocator, tracking, partitions);
    }

    /** A copy with other block sizes. */
    public NodeConfig withPartitions(List<Long> partitions) {
        return new NodeConfig(id, host, port, heapBytes, allocator, tracking, partitions);
    }

    NodeConfig withHeapBytes(OptionalLong heapBytes) {
        return new NodeConfig(id, host, port, heapBytes, allocator, tracking, partitions);
    }

    NodeConfig withId(int id) {
        return new NodeConfig(id, host, port, heapBytes, allocator, tracking, partitions);
    }
}
