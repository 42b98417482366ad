package dev.backchain.plugin;

import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;

/**
 * Internal. All plans of one kind: the built-in ones, and those on the class path.
 *
 * @param noun what messages call an algorithm of this kind
 */
public record PlanRegistry<P extends Plan>(Class<P> type, String noun, List<P> builtIn) {
    /** Throws {@link ServiceConfigurationError} for a plan that cannot be loaded, or whose name is taken. */
    public List<P> all() {
        if (isAloneOnClassPath()) {
            return builtIn;
        }
        List<P> plans = new ArrayList<>(builtIn);
        for (P plan : ServiceLoader.load(type)) {
            String name = nameOf(plan);
            Optional<P> other = find(plans, name);
            if (other.isPresent()) {
                throw new ServiceConfigurationError(
                        plan.getClass().getName() + " is called '" + name + "', and so is another " + noun + ", "
                                + other.get().getClass().getName());
            }
            plans.add(plan);
        }
        return plans;
    }

    public List<String> names() {
        List<String> names = new ArrayList<>();
        for (P plan : all()) {
            names.add(plan.name());
        }
        return names;
    }

    /** Ignores letter case. */
    public Optional<P> named(String name) {
        Optional<P> plan = find(builtIn, name);
        return plan.isPresent() ? plan : find(all(), name);
    }

    /** Such as "the buddy allocator". */
    public String describe(P plan) {
        return "the " + plan.name() + " " + noun;
    }

    private static String nameOf(Plan plan) {
        String name;
        try {
            name = Objects.requireNonNullElse(plan.name(), "");
        } catch (RuntimeException e) {
            throw new ServiceConfigurationError(plan.getClass().getName() + ".name() threw " + e, e);
        }
        if (name.isBlank()) {
            throw new ServiceConfigurationError(plan.getClass().getName() + " has no name");
        }
        return name;
    }

    private Optional<P> find(List<P> plans, String name) {
        for (P plan : plans) {
            if (plan.name().equalsIgnoreCase(name)) {
                return Optional.of(plan);
            }
        }
        return Optional.empty();
    }

    /** Looking for services searches every module of the JDK, which the usual start should not pay for. */
    private static boolean isAloneOnClassPath() {
        String path = System.getProperty("java.class.path", "");
        return path.endsWith(File.separator + "backchain.jar") && !path.contains(File.pathSeparator);
    }
}
