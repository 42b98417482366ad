package dev.backchain.junit;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Inherited;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Gives a test, or each test of a class, a cluster of its own. The test and its {@code @BeforeEach} and
 * {@code @AfterEach} methods may take parameters of the types {@link dev.backchain.cluster.Cluster},
 * {@link dev.backchain.cluster.Faults} and {@link Conditions}.
 *
 * <p>After the test the cluster is healed and settled, and the checker fails the test if a reachable object was freed
 * or garbage is left. So does an exception in a spawned thread that nobody has waited for. Any failure prints the seed, and
 * leaves an HTML report.
 *
 * <p>The dynamic tests of a {@code @TestFactory} share the factory's cluster, which is checked after the last of them.
 * Each one that fails gets its own report. To give each case its own cluster, use {@code @ParameterizedTest}.
 *
 * <p>Only the annotation nearest to the test applies; annotations are not merged. Its values override the cluster file,
 * and the system properties {@code backchain.seed} and {@code backchain.transport} override both.
 * {@code backchain.reports} names the folder for reports, which is {@code target/backchain-reports} by default.
 */
@Documented
@Inherited
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.METHOD})
@ExtendWith(ClusterExtension.class)
public @interface WithCluster {
    /** The value of {@link #seed()} that leaves the seed alone. */
    long DEFAULT_SEED = Long.MIN_VALUE;

    /** How many nodes. By default those of the cluster file, or 3. */
    int nodes() default 0;

    /** {@code netty} (the default), {@code sim} or {@code process}. */
    String transport() default "";

    /** The most that each node's heap may take, such as {@code 64k}. */
    String heap() default "";

    /** The collector's name; {@code backlink} by default. */
    String collector() default "";

    /** The name of the reference protocol; {@code listing} by default. */
    String references() default "";

    /** Under {@code leases}, how long one lasts, such as {@code 30s}; 10 minutes by default. */
    String lease() default "";

    /** The allocator's name; {@code segregated} by default. */
    String allocator() default "";

    /** Decides every random choice. By default that of the cluster file, or 1. */
    long seed() default DEFAULT_SEED;

    /** A cluster file: a path, a resource on the class path, or a ready-made one such as {@code lossy-network}. */
    String file() default "";

    /** False leaves the checker out. */
    boolean check() default true;

    /** False records nothing, which is faster; a failure then leaves no report. */
    boolean report() default true;

    /** True fails a test that leaves handles open, and says which line made each. */
    boolean failOnOpenHandles() default false;
}
