package dev.backchain.junit;

import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.TestTemplateInvocationContext;
import org.junit.jupiter.api.extension.TestTemplateInvocationContextProvider;
import org.junit.platform.commons.support.AnnotationSupport;

/** Implements {@link Explore}: it asks JUnit for one run after another, and {@link ClusterExtension} plays each. */
final class ExploreExtension implements TestTemplateInvocationContextProvider {
    /** The exploration that this test belongs to, if any. */
    static Optional<ExploredRuns> runsOf(ExtensionContext context) {
        return Optional.ofNullable(store(context).get(ExploredRuns.class, ExploredRuns.class));
    }

    @Override
    public boolean supportsTestTemplate(ExtensionContext context) {
        return AnnotationSupport.isAnnotated(context.getTestMethod(), Explore.class);
    }

    @Override
    public Stream<TestTemplateInvocationContext> provideTestTemplateInvocationContexts(ExtensionContext context) {
        ExploredRuns runs = new ExploredRuns(
                AnnotationSupport.findAnnotation(context.getTestMethod(), Explore.class)
                        .orElseThrow(),
                new Settings(context::getConfigurationParameter));
        store(context).put(ExploredRuns.class, runs);
        // The stream is lazy, so each run is chosen when the one before it has ended.
        return Stream.generate(runs::next).takeWhile(Optional::isPresent).map(name -> new Named(name.orElseThrow()));
    }

    private static ExtensionContext.Store store(ExtensionContext context) {
        return context.getStore(ExtensionContext.Namespace.create(ExploreExtension.class));
    }

    private record Named(String name) implements TestTemplateInvocationContext {
        @Override
        public String getDisplayName(int invocationIndex) {
            return name;
        }
    }
}
