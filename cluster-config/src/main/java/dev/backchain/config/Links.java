package dev.backchain.config;

import dev.backchain.config.LinkOverrides.Rule;
import dev.backchain.text.Suggest;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The simulated network: how links behave in general, and which differ. Of several overrides for one link, the last counts.
 * Immutable.
 *
 * <pre>{@code
 * Links.of(Link.DEFAULT)
 *         .withZone("east", "1..512")
 *         .withZone("west", "513..1024")
 *         .withLinks("east", "west", new Link(Duration.ofMillis(40), Duration.ZERO, 0), 1 << 20);
 * }</pre>
 */
public final class Links {
    /** The bandwidth of a link that has no limit. */
    public static final long UNLIMITED = Long.MAX_VALUE;

    private final Link general;
    private final long generalBandwidth;
    private final Map<String, NodeSet> zones;
    private final LinkOverrides overrides;

    private Links(Link general, long generalBandwidth, Map<String, NodeSet> zones, LinkOverrides overrides) {
        this.general = general;
        this.generalBandwidth = generalBandwidth;
        this.zones = zones;
        this.overrides = overrides;
    }

    /** A network whose links all behave alike. */
    public static Links of(Link general) {
        return new Links(general, UNLIMITED, Map.of(), LinkOverrides.NONE);
    }

    /** The latency of a link with no override. */
    public Duration latency() {
        return general.latency();
    }

    /** The jitter of a link with no override. */
    public Duration jitter() {
        return general.jitter();
    }

    /** The loss of a link with no override. */
    public double loss() {
        return general.loss();
    }

    /** The link from one node to another. */
    public Link link(int from, int to) {
        Rule rule = overrides.find(from, to);
        return rule == null ? general : rule.link();
    }

    /** The bytes a second that the link from one node to another carries, or {@link #UNLIMITED}. */
    public long bandwidth(int from, int to) {
        Rule rule = overrides.find(from, to);
        return rule == null || rule.bandwidth() == LinkOverrides.GENERAL_BANDWIDTH
                ? generalBandwidth
                : rule.bandwidth();
    }

    /** A copy in which one directed link differs. */
    public Links withLink(int from, int to, Link link) {
        if (Math.min(from, to) < 1 || Math.max(from, to) > Limits.MAX_NODES) {
            throw notALink(from, to);
        }
        return with(new Rule(NodeSet.of(from), NodeSet.of(to), link, LinkOverrides.GENERAL_BANDWIDTH));
    }

    /**
     * A copy in which the links from each of some nodes to each of others differ. Nodes are written as in a cluster file:
     * {@code "9"}, {@code "1..8"}, a zone's name, or several of these with commas.
     */
    public Links withLinks(String from, String to, Link link) {
        return with(new Rule(
                nodes("from", from, Limits.MAX_NODES),
                nodes("to", to, Limits.MAX_NODES),
                link,
                LinkOverrides.GENERAL_BANDWIDTH));
    }

    /** The same, and each of those links carries so many bytes a second. */
    public Links withLinks(String from, String to, Link link, long bytesPerSecond) {
        return with(new Rule(
                nodes("from", from, Limits.MAX_NODES),
                nodes("to", to, Limits.MAX_NODES),
                link,
                checkBandwidth(bytesPerSecond)));
    }

    /** A copy in which later calls of {@link #withLinks} may use this name for these nodes. */
    public Links withZone(String name, String nodes) {
        return withZone(name, nodes("the zone " + name, nodes, Limits.MAX_NODES));
    }

    /** A copy in which each directed link carries so many bytes a second, unless its override has a bandwidth. */
    public Links withBandwidth(long bytesPerSecond) {
        return new Links(general, checkBandwidth(bytesPerSecond), zones, overrides);
    }

    /** A copy in which every link has this latency, and keeps its jitter, loss and bandwidth. */
    public Links withLatency(Duration latency) {
        UnaryOperator<Link> change = link -> new Link(latency, link.jitter(), link.loss());
        return new Links(
                change.apply(general),
                generalBandwidth,
                zones,
                overrides.map(rule ->
                        Optional.of(new Rule(rule.from(), rule.to(), change.apply(rule.link()), rule.bandwidth()))));
    }

    /** Internal, and may change in any release: the general link, and that of each override. */
    public Stream<Link> kinds() {
        return Stream.concat(Stream.of(general), overrides.rules().stream().map(Rule::link));
    }

    static long checkBandwidth(long bytesPerSecond) {
        if (bytesPerSecond < 1) {
            throw new InputException("bandwidth must be at least one byte a second");
        }
        return bytesPerSecond;
    }

    long generalBandwidth() {
        return generalBandwidth;
    }

    List<Rule> rules() {
        return overrides.rules();
    }

    NodeSet nodes(String what, String text, int highest) {
        return NodeSet.parse(what, text, zones, highest);
    }

    Links with(Rule rule) {
        if (rule.isOneLink() && rule.from().equals(rule.to())) {
            throw notALink(rule.from().highest(), rule.to().highest());
        }
        return new Links(general, generalBandwidth, zones, overrides.plus(rule));
    }

    Links withZone(String name, NodeSet nodes) {
        if (!name.matches("\\p{L}[\\p{L}\\p{N}_.-]*")) {
            throw new InputException(
                    "a zone's name is a letter and then letters, digits, '-', '_' or '.', not " + Suggest.quote(name));
        }
        Map<String, NodeSet> more = new LinkedHashMap<>(zones);
        more.put(name.toLowerCase(Locale.ROOT), nodes);
        return new Links(general, generalBandwidth, more, overrides);
    }

    /** A copy whose overrides name no node above {@code nodes}. */
    Links within(int nodes) {
        if (overrides.highestNode() <= nodes) {
            return this;
        }
        return new Links(
                general,
                generalBandwidth,
                zones,
                overrides.map(rule -> rule.from()
                        .upTo(nodes)
                        .flatMap(from ->
                                rule.to().upTo(nodes).map(to -> new Rule(from, to, rule.link(), rule.bandwidth())))
                        .filter(kept -> !kept.isOneLink() || !kept.from().equals(kept.to()))));
    }

    /** The zones' names do not count, since they change no link. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Links that
                && general.equals(that.general)
                && generalBandwidth == that.generalBandwidth
                && rules().equals(that.rules());
    }

    @Override
    public int hashCode() {
        return Objects.hash(general, generalBandwidth, rules());
    }

    @Override
    public String toString() {
        return general + " with " + rules().size() + " overrides";
    }

    private static InputException notALink(int from, int to) {
        return new InputException("a link joins two different nodes, not " + from + " and " + to);
    }
}
