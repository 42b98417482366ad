package dev.backchain.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.backchain.config.ClusterConfig;
import dev.backchain.config.Link;
import dev.backchain.config.Transport;
import dev.backchain.protocol.Ids;
import dev.backchain.runtime.host.EnvironmentFailure;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class ExceptionTranslatorTest {
    /** By reflection, so that a new method is covered too. */
    @Test
    void noPublicMethodLetsTheRuntimesOwnExceptionOut() {
        Map<String, Class<?>> thrown = new TreeMap<>();
        for (Class<?> type : List.of(Cluster.class, ClusterNode.class, Faults.class, Handle.class, Pending.class)) {
            for (Method method : type.getDeclaredMethods()) {
                if (Modifier.isPublic(method.getModifiers()) && !Modifier.isStatic(method.getModifiers())) {
                    thrown.put(method.toString(), onAFailedCluster(method));
                }
            }
        }
        assertThat(thrown).containsValue(EnvironmentException.class);
        assertThat(thrown).allSatisfy((method, type) -> assertThat(type).isNotEqualTo(EnvironmentFailure.class));
    }

    private static Class<?> onAFailedCluster(Method method) {
        try (Cluster cluster = Cluster.start(ClusterConfig.of(2).withTransport(Transport.SIM))) {
            Handle handle = cluster.node(1).allocate();
            List<Object> values = List.of(
                    cluster,
                    cluster.node(1),
                    cluster.faults(),
                    handle,
                    handle.sendAsync(2),
                    handle.id(),
                    "name",
                    new byte[1],
                    new int[0],
                    new Link(Duration.ZERO, Duration.ZERO, 0),
                    Duration.ofMillis(1));
            cluster.controller().client().failed(Ids.life(1, 1), new OutOfMemoryError());
            Object[] arguments = new Object[method.getParameterCount()];
            Arrays.setAll(arguments, i -> pick(method.getParameterTypes()[i], i, values));
            Throwable failure =
                    catchThrowable(() -> method.invoke(pick(method.getDeclaringClass(), 0, values), arguments));
            return failure instanceof InvocationTargetException
                    ? failure.getCause().getClass()
                    : Void.class;
        }
    }

    private static Object pick(Class<?> type, int position, List<Object> values) {
        if (type.isPrimitive()) {
            return type == boolean.class ? (Object) true : (Object) (position % 2 + 1);
        }
        return type == List.class
                ? List.of(List.of(1), List.of(2))
                : values.stream().filter(type::isInstance).findFirst().orElse(null);
    }
}
