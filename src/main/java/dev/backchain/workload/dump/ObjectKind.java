package dev.backchain.workload.dump;

import java.util.List;

/**
 * What objects of one kind share.
 *
 * @param description the class name; for a class object, {@code class} and the name of the class that it stands for
 * @param slotNames a name for each slot; empty for arrays
 * @param offsets for an instance, where in its record each reference field starts
 * @param fieldBytes for an instance, the bytes that its fields take in its record
 * @param referentSlot for a {@code java.lang.ref.Reference}, the slot that has {@code referentStrength}; otherwise -1
 */
record ObjectKind(
        String className,
        String description,
        List<String> slotNames,
        List<Integer> offsets,
        long fieldBytes,
        int referentSlot,
        ReferenceStrength referentStrength) {
    static final String CLASS_SLOT = "<class>";

    static ObjectKind ofArray(String className) {
        return of(className, className, List.of());
    }

    /** For a class object or an array. */
    static ObjectKind of(String className, String description, List<String> slotNames) {
        return new ObjectKind(className, description, slotNames, List.of(), 0, -1, ReferenceStrength.STRONG);
    }

    /** Whether that slot holds its target at least this strongly. */
    boolean holds(int slot, ReferenceStrength atLeast) {
        return slot != referentSlot || referentStrength.compareTo(atLeast) <= 0;
    }

    /** How source code would name that slot of an object with {@code slots} of them. */
    String slotName(int slot, int slots) {
        if (!slotNames.isEmpty()) {
            return slotNames.get(slot);
        }
        return slot == slots - 1 ? CLASS_SLOT : "[" + slot + "]";
    }
}
