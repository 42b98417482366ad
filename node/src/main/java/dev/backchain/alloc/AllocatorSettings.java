package dev.backchain.alloc;

import java.util.List;
import java.util.Map;
import java.util.Set;

/** What the user has chosen for an allocator. */
public final class AllocatorSettings {

    private final List<Long> partitionBytes;
    private final Map<String, String> options;
    private final Set<String> without;

    /** Internal. */
    public AllocatorSettings(List<Long> partitionBytes, Map<String, String> options, Set<String> without) {
        this.partitionBytes = partitionBytes;
        this.options = options;
        this.without = without;
    }

    /** The block sizes of {@code --partitions}, or none. */
    public List<Long> partitionBytes() {
        return partitionBytes;
    }

    /** What the user gave with {@code --option}. */
    public Map<String, String> options() {
        return options;
    }

    /** False when the user has switched this safeguard off. */
    public boolean keeps(String safeguard) {
        return !without.contains(safeguard);
    }
}
