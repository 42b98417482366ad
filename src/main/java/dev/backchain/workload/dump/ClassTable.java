package dev.backchain.workload.dump;

import dev.backchain.workload.dump.HprofFile.Corrupt;
import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import shark.HprofRecord.HeapDumpRecord.ObjectRecord.ClassDumpRecord;
import shark.HprofRecord.HeapDumpRecord.ObjectRecord.ClassDumpRecord.FieldRecord;
import shark.HprofRecord.HeapDumpRecord.ObjectRecord.ClassDumpRecord.StaticFieldRecord;
import shark.HprofRecord.LoadClassRecord;
import shark.HprofRecordReader;
import shark.PrimitiveType;

/**
 * The names and fields of a dump's classes. A dump may list them in any order, so look them up only after all are read.
 */
final class ClassTable {
    private static final int MAX_NAME_BYTES = 65_535;
    private static final int MAX_SUPERCLASSES = 1000;

    private final Long2ObjectOpenHashMap<String> strings = new Long2ObjectOpenHashMap<>();
    private final Long2LongOpenHashMap nameIds = new Long2LongOpenHashMap();
    private final Long2ObjectOpenHashMap<ClassDumpRecord> dumps = new Long2ObjectOpenHashMap<>();
    private int idBytes;
    private boolean namesFrozen;

    /** From now on, no name is replaced. A later dump in the same file may use an id for something else. */
    void freezeNames() {
        namesFrozen = true;
    }

    void readString(long lengthBytes, HprofRecordReader reader) {
        long textBytes = lengthBytes - reader.sizeOf(HprofFile.REFERENCE_TYPE);
        if (textBytes >= 0 && textBytes <= MAX_NAME_BYTES) {
            long id = reader.readId();
            if (!namesFrozen || !strings.containsKey(id)) {
                strings.put(id, reader.readUtf8(textBytes));
            }
        }
    }

    void readName(HprofRecordReader reader) {
        LoadClassRecord loaded = reader.readLoadClassRecord();
        if (!namesFrozen || !nameIds.containsKey(loaded.getId())) {
            nameIds.put(loaded.getId(), loaded.getClassNameStringId());
        }
    }

    /** Reads a class and returns its id. */
    long readClass(HprofRecordReader reader) {
        idBytes = reader.sizeOf(HprofFile.REFERENCE_TYPE);
        ClassDumpRecord dump;
        try {
            dump = reader.readClassDumpRecord();
        } catch (IllegalStateException | IndexOutOfBoundsException e) {
            throw new Corrupt("a class has a static field or a constant of an unknown type");
        }
        for (FieldRecord field : dump.getFields()) {
            sizeOf(field.getType());
        }
        if (!dumps.containsKey(dump.getId())) {
            dumps.put(dump.getId(), dump);
        }
        return dump.getId();
    }

    ClassDumpRecord dump(long classId) {
        return dumps.get(classId);
    }

    static PrimitiveType primitive(int type) {
        PrimitiveType primitive =
                PrimitiveType.Companion.getPrimitiveTypeByHprofType().get(type);
        if (primitive == null) {
            throw new Corrupt("unknown value type " + type);
        }
        return primitive;
    }

    private int sizeOf(int type) {
        return type == HprofFile.REFERENCE_TYPE ? idBytes : primitive(type).getByteSize();
    }

    int staticScalarBytes(long classId) {
        int bytes = 0;
        for (StaticFieldRecord field : dump(classId).getStaticFields()) {
            bytes += field.getType() == HprofFile.REFERENCE_TYPE ? 0 : sizeOf(field.getType());
        }
        return bytes;
    }

    ObjectKind classShape(long classId) {
        List<String> slots = new ArrayList<>();
        for (StaticFieldRecord field : dump(classId).getStaticFields()) {
            if (field.getType() == HprofFile.REFERENCE_TYPE) {
                slots.add("static " + string(field.getNameStringId()));
            }
        }
        slots.add("<superclass>");
        slots.add("<loader>");
        return ObjectKind.of("java.lang.Class", "class " + name(classId), slots);
    }

    /** If the dump lacks a class, its fields are unknown, and their bytes count as scalars. */
    ObjectKind instanceShape(long classId) {
        List<String> slots = new ArrayList<>();
        List<Integer> offsets = new ArrayList<>();
        int offset = 0;
        int depth = 0;
        int referentSlot = -1;
        ReferenceStrength strength = ReferenceStrength.STRONG;
        for (ClassDumpRecord dump = dumps.get(classId); dump != null; dump = dumps.get(dump.getSuperclassId())) {
            if (++depth > MAX_SUPERCLASSES) {
                throw new Corrupt("the superclasses of " + name(classId) + " do not end");
            }
            String owner = name(dump.getId());
            strength = strength == ReferenceStrength.STRONG ? ReferenceStrength.ofReferent(owner) : strength;
            for (FieldRecord field : dump.getFields()) {
                if (field.getType() == HprofFile.REFERENCE_TYPE) {
                    String name = string(field.getNameStringId());
                    if (name.equals("referent") && owner.equals("java.lang.ref.Reference")) {
                        referentSlot = slots.size();
                    }
                    slots.add(name);
                    offsets.add(offset);
                }
                offset += sizeOf(field.getType());
            }
        }
        slots.add(ObjectKind.CLASS_SLOT);
        return new ObjectKind(name(classId), name(classId), slots, offsets, offset, referentSlot, strength);
    }

    static ObjectKind primitiveArrayShape(int type) {
        return ObjectKind.ofArray(primitive(type).name().toLowerCase(Locale.ROOT) + "[]");
    }

    String name(long classId) {
        return nameIds.containsKey(classId)
                ? sourceName(string(nameIds.get(classId)))
                : "unnamed@" + Long.toHexString(classId);
    }

    private String string(long id) {
        return strings.getOrDefault(id, "?");
    }

    /** {@code [Ljava/lang/String;} becomes {@code java.lang.String[]}. */
    static String sourceName(String name) {
        int dimensions = 0;
        while (name.startsWith("[", dimensions)) {
            dimensions++;
        }
        String element = name.substring(dimensions).replace('/', '.');
        if (dimensions > 0) {
            element = switch (element) {
                case "Z" -> "boolean";
                case "B" -> "byte";
                case "C" -> "char";
                case "S" -> "short";
                case "I" -> "int";
                case "J" -> "long";
                case "F" -> "float";
                case "D" -> "double";
                default ->
                    element.startsWith("L") && element.endsWith(";")
                            ? element.substring(1, element.length() - 1)
                            : element;
            };
        }
        return element + "[]".repeat(dimensions);
    }
}
