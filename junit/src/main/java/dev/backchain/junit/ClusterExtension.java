package dev.backchain.junit;

import dev.backchain.cluster.Cluster;
import dev.backchain.cluster.Faults;
import java.lang.reflect.AnnotatedElement;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolutionException;
import org.junit.jupiter.api.extension.ParameterResolver;
import org.junit.platform.commons.support.AnnotationSupport;
import org.opentest4j.TestAbortedException;

/** What {@link WithCluster} does. */
final class ClusterExtension implements BeforeEachCallback, ParameterResolver, AfterEachCallback {
    private static final List<Class<?>> PARAMETERS = List.of(Cluster.class, Faults.class, Conditions.class);

    @Override
    public void beforeEach(ExtensionContext context) {
        WithCluster wanted = nearest(context);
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

    /** JUnit adds what this throws to the test's own failure, which so keeps its type and its difference view. */
    @Override
    public void afterEach(ExtensionContext context) {
        TestCluster test = store(context).remove(TestCluster.class, TestCluster.class);
        if (test == null) {
            return;
        }
        try (test) {
            Optional<Throwable> thrown = context.getExecutionException();
            if (thrown.isPresent() && thrown.get() instanceof TestAbortedException) {
                return;
            }
            List<String> failures =
                    thrown.map(failure -> List.of(failure.toString())).orElseGet(test::judge);
            if (!failures.isEmpty()) {
                String name = context.getRequiredTestClass().getSimpleName() + "."
                        + context.getRequiredTestMethod().getName();
                String diagnosis = test.diagnose(
                        name,
                        failures,
                        new Settings(context::getConfigurationParameter).reportFile(name, context.getUniqueId()));
                throw new ClusterFailure((thrown.isPresent() ? "the cluster of " + name : String.join("\n", failures))
                        + "\n" + diagnosis);
            }
        }
    }

    private static ExtensionContext.Store store(ExtensionContext context) {
        return context.getStore(ExtensionContext.Namespace.create(ClusterExtension.class));
    }

    private static WithCluster nearest(ExtensionContext context) {
        Optional<AnnotatedElement> element = context.getElement();
        return AnnotationSupport.findAnnotation(element, WithCluster.class)
                .orElseGet(() -> nearest(context.getParent().orElseThrow()));
    }
}
