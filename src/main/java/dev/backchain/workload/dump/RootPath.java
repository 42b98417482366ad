package dev.backchain.workload.dump;

import java.util.List;

/**
 * A chain of pointers from a root.
 *
 * @param rootKind why the first object is a root, such as {@code sticky class} or {@code Java frame}
 * @param strength that of its weakest pointer
 * @param steps the objects, from the root to the one asked for
 */
public record RootPath(String rootKind, ReferenceStrength strength, List<Step> steps) {
    /**
     * One object on the path.
     *
     * @param object its number in the dump
     * @param className its class; a class object reads {@code class java.lang.System}
     * @param via the slot of the object before that points here: {@code next}, {@code static out}, {@code [3]},
     *     {@code <class>}, {@code <superclass>} or {@code <loader>}; empty for the root
     */
    public record Step(int object, String className, String via) {}
}
