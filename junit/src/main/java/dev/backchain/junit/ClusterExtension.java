package dev.backchain.junit;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Faults;
import dev.backchain.config.ClusterConfig;
import dev.backchain.workload.program.FaultPlan;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.nio.file.Path;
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
import org.junit.jupiter.api.extension.ReflectiveInvocationContext;
import org.junit.platform.commons.support.AnnotationSupport;
import org.opentest4j.TestAbortedException;

/** Implements {@link WithCluster}. */
final class ClusterExtension
        implements BeforeEachCallback, ParameterResolver, InvocationInterceptor, AfterEachCallback {
    private static final String ENDED_BY_FAULT = "ended by a fault";
    private static final List<Class<?>> PARAMETERS = List.of(Cluster.class, Faults.class, Conditions.class);

    @Override
    public void beforeEach(ExtensionContext context) {
        WithCluster wanted = nearestAnnotation(context);
        ClusterConfig given =
                new Settings(context::getConfigurationParameter).config(wanted, context.getRequiredTestClass());
        Optional<ExploredRuns> runs = ExploreExtension.runsOf(context);
        ClusterConfig config = runs.map(explored -> explored.configure(given)).orElse(given);
        FaultPlan faults = runs.map(explored -> explored.faults(config)).orElse(FaultPlan.NONE);
        store(context).put(TestCluster.class, new TestCluster(config, wanted, faults));
    }

    /** Under {@link Explore}, JUnit must not see an error that a fault explains, nor the failure of a try. */
    @Override
    public void interceptTestTemplateMethod(
            Invocation<@Nullable Void> invocation, ReflectiveInvocationContext<Method> call, ExtensionContext context)
            throws Throwable {
        try {
            invocation.proceed();
        } catch (Exception | AssertionError thrown) {
            TestCluster test = store(context).get(TestCluster.class, TestCluster.class);
            ExploredRuns runs = ExploreExtension.runsOf(context).orElse(null);
            if (runs != null && test != null && test.isExplainedByFaults(thrown)) {
                store(context).put(ENDED_BY_FAULT, true);
            } else if (runs != null && runs.purpose() == ExploredRuns.Purpose.TRY) {
                store(context).put(Throwable.class, thrown);
            } else {
                throw thrown;
            }
        }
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
                withInterruptCleared(
                        () -> failure.addSuppressed(endOf(test, name, context).explain(failure)));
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
            Throwable thrown =
                    context.getExecutionException().orElse(store(context).get(Throwable.class, Throwable.class));
            if (!(thrown instanceof TestAbortedException)) {
                endOf(test, nameOf(context), context)
                        .judge(thrown, store(context).get(ENDED_BY_FAULT) != null);
            }
        }
    }

    private static TestEnd endOf(TestCluster test, String name, ExtensionContext context) {
        Path reportFile = new Settings(context::getConfigurationParameter).reportFile(name, context.getUniqueId());
        return new TestEnd(
                test, name, reportFile, ExploreExtension.runsOf(context).orElse(null));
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
                .or(() -> context.getParent().map(ClusterExtension::nearestAnnotation))
                .orElseGet(() -> Defaults.class.getAnnotation(WithCluster.class));
    }

    /** For a test that has only {@link Explore}. */
    @WithCluster
    private static final class Defaults {}
}
