package dev.backchain.config;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The overrides of a network, oldest first. Immutable. Adding one takes constant time, because the new list only points to
 * the old one. An index is made when a list is first read.
 */
final class LinkOverrides {
    static final LinkOverrides NONE = new LinkOverrides(null, null);

    /** As a bandwidth: that of the links without an override. */
    static final long GENERAL_BANDWIDTH = -1;

    /** How the links from each of some nodes to each of others behave. */
    record Rule(NodeSet from, NodeSet to, Link link, long bandwidth) {
        boolean isOneLink() {
            return from.isSingle() && to.isSingle();
        }

        int key() {
            return LinkOverrides.key(from.highest(), to.highest());
        }
    }

    /** {@code singles} gives the place of each rule for one link, and {@code wide} those of the other rules. */
    private record Index(List<Rule> rules, Map<Integer, Integer> singles, List<Integer> wide) {}

    private final @Nullable LinkOverrides earlier;
    private final @Nullable Rule last;
    private final int highestNode;
    private volatile @Nullable Index index;

    private LinkOverrides(@Nullable LinkOverrides earlier, @Nullable Rule last) {
        this.earlier = earlier;
        this.last = last;
        this.highestNode = earlier == null || last == null
                ? 0
                : Math.max(earlier.highestNode, Math.max(last.from.highest(), last.to.highest()));
    }

    LinkOverrides plus(Rule rule) {
        // A list that has been read lets go of its index, or a chain of them would keep one for each link.
        index = null;
        return new LinkOverrides(this, rule);
    }

    int highestNode() {
        return highestNode;
    }

    /** A copy with what {@code change} makes of each rule. */
    LinkOverrides map(Function<Rule, Optional<Rule>> change) {
        LinkOverrides changed = NONE;
        for (Rule rule : rules()) {
            changed = change.apply(rule).map(changed::plus).orElse(changed);
        }
        return changed;
    }

    /** Networks that differ only in the order of their single links, or in replaced ones, give equal lists. */
    List<Rule> rules() {
        return index().rules;
    }

    /** The last rule that matches, if any does. */
    @Nullable
    Rule find(int from, int to) {
        Index all = index();
        int place = all.singles.getOrDefault(key(from, to), -1);
        for (int i = all.wide.size() - 1; i >= 0 && all.wide.get(i) > place && from != to; i--) {
            Rule rule = all.rules.get(all.wide.get(i));
            if (rule.from.contains(from) && rule.to.contains(to)) {
                return rule;
            }
        }
        return place < 0 ? null : all.rules.get(place);
    }

    private static int key(int from, int to) {
        return from * (Limits.MAX_NODES + 1) + to;
    }

    private Index index() {
        Index made = index;
        if (made == null) {
            made = new Index(normalize(), new HashMap<>(), new ArrayList<>());
            for (int place = 0; place < made.rules.size(); place++) {
                if (made.rules.get(place).isOneLink()) {
                    made.singles.put(made.rules.get(place).key(), place);
                } else {
                    made.wide.add(place);
                }
            }
            index = made;
        }
        return made;
    }

    private List<Rule> normalize() {
        List<Rule> rules = new ArrayList<>();
        Set<Integer> seen = new HashSet<>();
        for (LinkOverrides list = this; list != null && list.last != null; list = list.earlier) {
            if (!list.last.isOneLink() || seen.add(list.last.key())) {
                rules.add(list.last);
            }
        }
        Collections.reverse(rules);
        for (int first = 0, end = 0; end <= rules.size(); end++) {
            if (end == rules.size() || !rules.get(end).isOneLink()) {
                rules.subList(first, end).sort(Comparator.comparingInt(Rule::key));
                first = end + 1;
            }
        }
        return Collections.unmodifiableList(rules);
    }
}
