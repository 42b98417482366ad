package dev.backchain.config;

import dev.backchain.text.Bandwidths;
import dev.backchain.text.Durations;
import dev.backchain.text.Suggest;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads the key {@code links} of a cluster file. */
final class LinksReader {
    private static final int MAX_ZONES = Limits.MAX_NODES;

    private LinksReader() {}

    static Links read(Yaml value, int nodes) {
        Map<String, Yaml> keys =
                value.map("links", List.of("latency", "jitter", "loss", "bandwidth", "zones", "overrides"));
        Link general = link(Link.DEFAULT, keys);
        Links links =
                withZones(Links.of(general).withBandwidth(bandwidth(keys, Links.UNLIMITED)), keys.get("zones"), nodes);
        Yaml listed = keys.get("overrides");
        for (Yaml item : listed == null ? List.<Yaml>of() : listed.list("overrides")) {
            Map<String, Yaml> own =
                    item.map("an override", List.of("from", "to", "latency", "jitter", "loss", "bandwidth"));
            LinkOverrides.Rule rule = new LinkOverrides.Rule(
                    nodes("from", ClusterReader.required(item, own, "from"), links, nodes),
                    nodes("to", ClusterReader.required(item, own, "to"), links, nodes),
                    link(general, own),
                    bandwidth(own, LinkOverrides.GENERAL_BANDWIDTH));
            Links before = links;
            links = item.atThisLine(() -> before.with(rule));
        }
        return links;
    }

    private static Links withZones(Links base, @Nullable Yaml value, int nodes) {
        Map<String, Yaml> zones = value == null ? Map.of() : value.map("zones");
        if (value != null && zones.size() > MAX_ZONES) {
            throw value.error("there are more than " + MAX_ZONES + " zones");
        }
        Links links = base;
        for (Map.Entry<String, Yaml> zone : zones.entrySet()) {
            Links before = links;
            NodeSet members =
                    nodes("a node of the zone " + Suggest.quote(zone.getKey()), zone.getValue(), before, nodes);
            links = zone.getValue().atThisLine(() -> before.withZone(zone.getKey(), members));
        }
        return links;
    }

    private static NodeSet nodes(String what, Yaml value, Links links, int highest) {
        List<Yaml> items = value.items() == null || value.items().isEmpty() ? List.of(value) : value.items();
        String text = items.stream().map(item -> item.as(what, word -> word)).collect(Collectors.joining(","));
        return value.atThisLine(() -> links.nodes(what, text, highest));
    }

    private static long bandwidth(Map<String, Yaml> keys, long otherwise) {
        Yaml value = keys.get("bandwidth");
        return value == null ? otherwise : value.as("bandwidth", text -> Links.checkBandwidth(Bandwidths.parse(text)));
    }

    private static Link link(Link base, Map<String, Yaml> keys) {
        Yaml latency = keys.get("latency");
        Yaml jitter = keys.get("jitter");
        Yaml loss = keys.get("loss");
        Link withoutLoss = new Link(
                latency == null ? base.latency() : latency.as("latency", Durations::parse),
                jitter == null ? base.jitter() : jitter.as("jitter", Durations::parse),
                base.loss());
        return loss == null
                ? withoutLoss
                : loss.as(
                        "loss", text -> new Link(withoutLoss.latency(), withoutLoss.jitter(), parseProbability(text)));
    }

    private static double parseProbability(String text) {
        boolean percent = text.endsWith("%");
        String number = Limits.checkName(
                "loss", percent ? text.substring(0, text.length() - 1).strip() : text);
        try {
            return new BigDecimal(number).scaleByPowerOfTen(percent ? -2 : 0).doubleValue();
        } catch (NumberFormatException | ArithmeticException e) {
            throw new InputException("loss must be a chance like 0.01 or 1%, not " + Suggest.quote(text));
        }
    }
}
