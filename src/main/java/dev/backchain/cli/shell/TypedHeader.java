package dev.backchain.cli.shell;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.InputException;
import dev.backchain.runtime.host.ResolvedConfig;
import dev.backchain.workload.scenario.ScenarioParser;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** The cluster that the flags, and the header lines typed so far, ask for. */
final class TypedHeader {
    private static final String NAME = "header";

    private final Function<UnaryOperator<ClusterConfig>, ClusterConfig> flags;
    private UnaryOperator<ClusterConfig> header = UnaryOperator.identity();
    private ClusterConfig config;

    TypedHeader(Function<UnaryOperator<ClusterConfig>, ClusterConfig> flags) {
        this.flags = flags;
        this.config = flags.apply(header);
    }

    ClusterConfig config() {
        return config;
    }

    /** A later line overrides an earlier one. Returns false if a flag or the running cluster overrides this line. */
    boolean add(String typed) {
        UnaryOperator<ClusterConfig> before = header;
        UnaryOperator<ClusterConfig> line = parse(typed);
        UnaryOperator<ClusterConfig> both = base -> line.apply(before.apply(base));
        config = flags.apply(both);
        header = both;
        return line.apply(config).equals(config);
    }

    private static UnaryOperator<ClusterConfig> parse(String typed) {
        try {
            return ScenarioParser.parse(NAME, typed, ResolvedConfig.vocabulary())::configure;
        } catch (InputException e) {
            throw new InputException(String.valueOf(e.getMessage()).replaceFirst("^" + NAME + ":1: ", ""));
        }
    }
}
