package dev.backchain.workload.scenario;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import dev.backchain.config.Transport;
import dev.backchain.config.Vocabulary;
import dev.backchain.text.Durations;
import dev.backchain.text.Numbers;
import dev.backchain.text.Sizes;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/**
 * One checked header line.
 *
 * @param subject the safeguard or option that it is about; otherwise empty
 */
record Header(String keyword, String subject, String value) {
    static final List<String> KEYWORDS = List.of(
            "nodes",
            "heap",
            "transport",
            "allocator",
            "tracking",
            "collector",
            "references",
            "lease",
            "seed",
            "latency",
            "without",
            "option",
            "step",
            "silence",
            "operation-timeout");

    static Header parse(String keyword, WordCursor words, Vocabulary vocabulary) {
        String subject = switch (keyword) {
            case "without" -> vocabulary.safeguard(words.next("a safeguard"));
            case "option" -> words.name("an option's name").toLowerCase(Locale.ROOT);
            default -> "";
        };
        String value = switch (keyword) {
            case "nodes" -> Long.toString(words.number("nodes", 1, Limits.MAX_NODES));
            case "heap" -> Long.toString(Limits.checkHeap(Sizes.parse(words.rest("a size"))));
            case "transport" -> Transport.parse(words.next("a transport")).name();
            case "allocator" -> vocabulary.allocator(words.next("an allocator"));
            case "tracking" -> vocabulary.tracking(words.next("a tracking"));
            case "collector" -> vocabulary.collector(words.next("a collector"));
            case "references" -> vocabulary.references(words.next("a reference protocol"));
            case "lease" ->
                ClusterConfig.of(1)
                        .withLease(Durations.parse(words.rest("a duration")))
                        .lease()
                        .toString();
            case "seed" -> Long.toString(Numbers.parse("seed", words.next("a seed"), Long.MIN_VALUE, Long.MAX_VALUE));
            case "latency" -> Durations.parse(words.rest("a duration")).toString();
            case "step" -> Long.toString(words.number("step", 1, Limits.MAX_STEP));
            case "silence", "operation-timeout" -> positiveDuration(keyword, words);
            case "option" -> words.atEnd() ? "true" : words.name("an option's value");
            default -> "";
        };
        words.end();
        return new Header(keyword, subject, value);
    }

    private static String positiveDuration(String keyword, WordCursor words) {
        Duration duration = Durations.parse(words.rest("a duration"));
        if (duration.isZero()) {
            throw new InputException(keyword + " must be more than 0");
        }
        return duration.toString();
    }

    /** Two header lines with the same identity are duplicates. */
    String identity() {
        return subject.isEmpty() ? keyword : keyword + " " + subject;
    }

    ClusterConfig applyTo(ClusterConfig config) {
        return switch (keyword) {
            case "nodes" -> config.withNodes(Integer.parseInt(value));
            case "heap" -> config.withHeap(Long.parseLong(value));
            case "transport" -> config.withTransport(Transport.valueOf(value));
            case "allocator" -> config.withAllocator(value);
            case "tracking" -> config.withTracking(value);
            case "collector" -> config.withCollector(value);
            case "references" -> config.withReferences(value);
            case "lease" -> config.withLease(Duration.parse(value));
            case "seed" -> config.withSeed(Long.parseLong(value));
            case "latency" -> config.withLinks(config.links().withLatency(Duration.parse(value)));
            case "without" -> config.withoutSafeguard(subject);
            case "option" -> config.withCollectorOption(subject, value);
            case "step" -> config.withStep(Integer.parseInt(value));
            case "silence" -> config.withSilence(Duration.parse(value));
            case "operation-timeout" -> config.withOperationTimeout(Duration.parse(value));
            default -> throw new IllegalStateException(keyword);
        };
    }
}
