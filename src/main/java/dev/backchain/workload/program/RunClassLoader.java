package dev.backchain.workload.program;

import dev.backchain.cluster.Program;
import java.util.Optional;
import java.util.function.Function;

/** Loads a program's classes anew for one run, so that runs do not share static fields. Its assertions are on. */
final class RunClassLoader extends ClassLoader {
    private final Function<String, Optional<byte[]>> ownClasses;

    /** {@code ownClasses} gives the bytes of each class that belongs to the program. */
    RunClassLoader(Function<String, Optional<byte[]>> ownClasses) {
        super(Program.class.getClassLoader());
        this.ownClasses = ownClasses;
        clearAssertionStatus();
        setDefaultAssertionStatus(true);
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        synchronized (getClassLoadingLock(name)) {
            Class<?> loaded = findLoadedClass(name);
            Optional<byte[]> bytes = loaded == null ? ownClasses.apply(name) : Optional.empty();
            if (bytes.isPresent()) {
                return defineClass(name, bytes.get(), 0, bytes.get().length);
            }
            return loaded != null ? loaded : super.loadClass(name, resolve);
        }
    }
}
