package dev.backchain;

import dev.backchain.gc.Collector;
import dev.backchain.gc.CollectorContext;
import dev.backchain.gc.CollectorPlan;
import dev.backchain.gc.MessageKind;
import dev.backchain.protocol.RecordReader;
import io.netty.util.concurrent.Promise;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;

/** Collectors with a bug each, which a test puts on the class path as a user would. */
public final class FaultyCollectors {
    private FaultyCollectors() {}

    /** Runs out of memory at a node's first object. */
    public static final class Greedy extends Plan {
        @Override
        public String name() {
            return "greedy";
        }

        @Override
        public Collector create(CollectorContext context) {
            return new Idle() {
                @Override
                public void created(int ref) {
                    throw new OutOfMemoryError("Java heap space");
                }
            };
        }
    }

    /** Node 1 asks node 2 at its first object, and node 2 does not answer. */
    public static final class Unanswered extends Plan {
        enum Kind implements MessageKind {
            QUESTION;

            @Override
            public String saying() {
                return "Are you there?";
            }
        }

        @Override
        public String name() {
            return "unanswered";
        }

        @Override
        public Collector create(CollectorContext context) {
            return new Idle() {
                @Override
                public void created(int ref) {
                    if (context.node(context.self()) == 1) {
                        context.ask(context.peers()[0], Kind.QUESTION);
                    }
                }

                @Override
                public void receive(int from, RecordReader record) {}
            };
        }
    }

    /** Asserts that no node ever has a third object. */
    public static final class Asserting extends Plan {
        @Override
        public String name() {
            return "asserting";
        }

        @Override
        public Collector create(CollectorContext context) {
            return new Idle() {
                @Override
                public void created(int ref) {
                    assert ref < 3 : "two blocks are enough";
                }
            };
        }
    }

    /** Promises nothing, so that only its one bug can fail a run. */
    private abstract static class Plan implements CollectorPlan {
        @Override
        public Promise promise(Map<String, String> options) {
            return Promise.NOTHING;
        }
    }

    private static class Idle implements Collector {
        @Override
        public boolean step(int budget) {
            return false;
        }

        @Override
        public boolean isQuiet() {
            return true;
        }
    }

    /** Registers them in this folder for as long as the action takes. */
    public static <T> T with(Path folder, Callable<T> action) throws Exception {
        Path services = Files.createDirectories(folder.resolve("META-INF/services"));
        Files.write(
                services.resolve(CollectorPlan.class.getName()),
                List.of(Greedy.class.getName(), Unanswered.class.getName(), Asserting.class.getName()));
        ClassLoader before = Thread.currentThread().getContextClassLoader();
        try (URLClassLoader loader =
                new URLClassLoader(new URL[] {folder.toUri().toURL()}, before)) {
            Thread.currentThread().setContextClassLoader(loader);
            return action.call();
        } finally {
            Thread.currentThread().setContextClassLoader(before);
        }
    }
}
