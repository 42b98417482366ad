package dev.backchain.runtime.host;

import java.util.concurrent.atomic.AtomicBoolean;

/** Notices whether a program creates threads without {@code spawn}, even before they use the cluster. */
public final class ThreadStarts {
    private final AtomicBoolean seen = new AtomicBoolean();

    /** The JDK asks for a child's value whenever a thread that has one creates another thread. */
    @SuppressWarnings("ThreadLocalUsage") // each cluster has its own answer
    private final InheritableThreadLocal<AtomicBoolean> watched = new InheritableThreadLocal<>() {
        @Override
        protected AtomicBoolean childValue(AtomicBoolean flag) {
            flag.set(true);
            return flag;
        }
    };

    public void watchCurrentThread() {
        watched.set(seen);
    }

    public void forgetCurrentThread() {
        watched.remove();
    }

    public boolean any() {
        return seen.get();
    }
}
