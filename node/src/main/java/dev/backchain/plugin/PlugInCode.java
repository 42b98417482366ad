package dev.backchain.plugin;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Internal. Tells from a stack trace which of a node's plug-ins has thrown. Unlike a wrapper round each call, that costs
 * nothing while all is well.
 */
public final class PlugInCode {
    /** The packages that a plug-in calls. Any other of ours ends the search: it has called the plug-in, or is its observer. */
    private static final List<String> CALLED_PACKAGES =
            List.of("alloc", "dsm", "gc", "heap", "net", "protocol", "references", "shaded");

    private record Owner(String subject, String outermostClass) {}

    private final List<Owner> owners = new ArrayList<>(2);

    /** The code of this plan or algorithm, and of its package, is called {@code subject} in errors. */
    public void add(String subject, Object planOrAlgorithm) {
        owners.add(new Owner(subject, outermost(planOrAlgorithm.getClass().getName())));
    }

    /** Throws a {@link PlugInException} if a plug-in was running when this was thrown. */
    public void throwIfResponsible(Throwable thrown) {
        if (thrown instanceof PlugInException named) {
            throw named;
        }
        for (StackTraceElement frame : thrown.getStackTrace()) {
            Owner owner = ownerOf(outermost(frame.getClassName()));
            if (owner != null) {
                throw new PlugInException(owner.subject, thrown, frame.toString());
            }
            if (endsSearch(frame.getClassName())) {
                return;
            }
        }
    }

    /** The class decides before the package does, because users' plug-ins often share the unnamed package. */
    private @Nullable Owner ownerOf(String type) {
        return Stream.concat(
                        owners.stream().filter(owner -> owner.outermostClass.equals(type)),
                        owners.stream()
                                .filter(owner -> packageOf(owner.outermostClass).equals(packageOf(type))))
                .findFirst()
                .orElse(null);
    }

    private static boolean endsSearch(String type) {
        return type.startsWith("dev.backchain.")
                && CALLED_PACKAGES.stream().noneMatch(name -> type.startsWith("dev.backchain." + name + "."));
    }

    private static String outermost(String type) {
        return type.contains("$") ? type.substring(0, type.indexOf('$')) : type;
    }

    private static String packageOf(String type) {
        return type.substring(0, type.lastIndexOf('.') + 1);
    }
}
