package dev.backchain.junit;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.TestTemplate;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/**
 * Runs a test once for each seed, under {@code sim}. It stands in place of {@code @Test}, and {@link WithCluster} describes
 * the cluster. The seed decides how the threads of {@code Cluster.spawn} interleave, how fast the links are, and which
 * faults are laid. The system property {@code backchain.seed} picks one seed.
 *
 * <p>An {@code OperationException} that a fault explains ends a run without failing it; the checker still judges. After
 * the first failure with faults, the test is run again with fewer and fewer of them. Those tries count as skipped, and a
 * last run fails with the fewest that will do.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.METHOD, ElementType.ANNOTATION_TYPE})
@TestTemplate
@Execution(ExecutionMode.SAME_THREAD)
@ExtendWith({ExploreExtension.class, ClusterExtension.class})
public @interface Explore {
    /** How many seeds, counting from 1. */
    int seeds() default 100;

    /** The faults to lay beside the test: {@code holds}, {@code crashes}, {@code pauses} and {@code skews}. */
    String[] faults() default {};
}
