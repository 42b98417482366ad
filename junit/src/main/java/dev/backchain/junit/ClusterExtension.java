package dev.backchain.junit;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Faults;
import java.lang.reflect.AnnotatedElement;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.DynamicTestInvocationContext;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolutionException;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.junit.platform.commons.support.AnnotationSupport;
import org.opentest4j.TestAbortedException;

/** Implements {@link WithCluster}. */
final class ClusterExtension
        implements BeforeEachCallback, ParameterResolver, InvocationInterceptor, AfterEachCallback {
    private static final List<Class<?>> PARAMETERS = List.of(Cluster.class, Faults.class, Conditions.class);

    @Override
    public void beforeEach(ExtensionContext context) {
        WithCluster wanted = nearestAnnotation(context);
        Settings settings = new Settings(context::getConfigurationParameter);
        store(context)
                .put(
                        TestCluster.class,
                        new TestCluster(settings.config(wanted, context.getRequiredTestClass()), wanted.report()));
    }

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
        return PARAMETERS.contains(parameter.getParameter().getType());
    }

    @Override
    public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
        TestCluster test = store(context).get(TestCluster.class, TestCluster.class);
        if (test == null) {
            throw new ParameterResolutionException(
                    "each test has its own cluster: take it as a parameter of the test or of a @BeforeEach method");
        }
        Class<?> type = parameter.getParameter().getType();
        return type == Cluster.class
                ? test.cluster()
                : type == Faults.class ? test.cluster().faults() : test.conditions();
    }

    /**
     * Diagnoses a failed dynamic test here, because {@link #afterEach} runs only for its factory and never sees the
     * failure.
     */
    @Override
    public void interceptDynamicTest(
            Invocation<@Nullable Void> invocation, DynamicTestInvocationContext call, ExtensionContext context)
            throws Throwable {
        try {
            invocation.proceed();
        } catch (TestAbortedException aborted) {
            throw aborted;
        } catch (Exception | AssertionError failure) {
            TestCluster test = store(context).get(TestCluster.class, TestCluster.class);
            // A ClusterFailure comes from a test of Scenarios, which has its own cluster and has already been
            // diagnosed.
            if (test != null && !(failure instanceof ClusterFailure)) {
                String name = nameOf(context) + " " + context.getDisplayName();
                withInterruptCleared(() -> failure.addSuppressed(explain(test, name, failure, context)));
            }
            throw failure;
        }
    }

    /**
     * If the test has failed, JUnit adds what this throws as a suppressed exception. So the test's own failure keeps
     * its type, and an IDE can still show its expected and actual values.
     */
    @Override
    public void afterEach(ExtensionContext context) {
        TestCluster test = store(context).remove(TestCluster.class, TestCluster.class);
        if (test != null) {
            withInterruptCleared(() -> finish(test, context));
        }
    }

    private static void finish(TestCluster test, ExtensionContext context) {
        try (test) {
            Throwable thrown = context.getExecutionException().orElse(null);
            if (thrown != null && !(thrown instanceof TestAbortedException)) {
                throw explain(test, nameOf(context), thrown, context);
            }
            List<String> failures = thrown == null ? test.settleAndCheck() : List.of();
            if (!failures.isEmpty()) {
                throw new ClusterFailure(
                        String.join("\n", failures) + "\n" + diagnose(test, nameOf(context), failures, context));
            }
        }
    }

    private static ClusterFailure explain(TestCluster test, String name, Throwable failure, ExtensionContext context) {
        return new ClusterFailure(
                "the cluster of " + name + "\n" + diagnose(test, name, List.of(failure.toString()), context));
    }

    private static String diagnose(TestCluster test, String name, List<String> failures, ExtensionContext context) {
        Settings settings = new Settings(context::getConfigurationParameter);
        return test.diagnose(name, failures, settings.reportFile(name, context.getUniqueId()));
    }

    /** For a dynamic test, the name of its factory. */
    private static String nameOf(ExtensionContext context) {
        return context.getTestMethod()
                .map(method -> context.getRequiredTestClass().getSimpleName() + "." + method.getName())
                .orElseGet(() -> nameOf(context.getParent().orElseThrow()));
    }

    /** A test may end with its thread's interrupt flag set, and every wait for the cluster would then fail. */
    private static void withInterruptCleared(Runnable action) {
        boolean interrupted = Thread.interrupted();
        try {
            action.run();
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private static ExtensionContext.Store store(ExtensionContext context) {
        return context.getStore(ExtensionContext.Namespace.create(ClusterExtension.class));
    }

    private static WithCluster nearestAnnotation(ExtensionContext context) {
        Optional<AnnotatedElement> element = context.getElement();
        return AnnotationSupport.findAnnotation(element, WithCluster.class)
                .orElseGet(() -> nearestAnnotation(context.getParent().orElseThrow()));
    }
}
