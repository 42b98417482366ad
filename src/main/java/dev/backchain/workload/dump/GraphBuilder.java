package dev.backchain.workload.dump;

import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import dev.backchain.workload.dump.HprofFile.Corrupt;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;
import shark.HprofRecord.HeapDumpRecord.ObjectRecord.ClassDumpRecord;
import shark.HprofRecord.HeapDumpRecord.ObjectRecord.ClassDumpRecord.StaticFieldRecord;
import shark.HprofRecordReader;
import shark.HprofRecordTag;
import shark.ValueHolder;

/** Lays out the slots from a {@link ObjectIndex}, and fills them in a second walk over the dump. */
final class GraphBuilder implements HprofFile.Visitor {
    private static final int MOST_SLOTS_IN_ALL = Integer.MAX_VALUE - 16;

    private final ObjectIndex census;
    private final List<ObjectKind> shapes = new ArrayList<>();
    private final int[] firstSlot;
    private final int[] scalarBytes;
    private final int[] targets;
    private int records;
    private int nextObject;
    private int nextSlot;

    private GraphBuilder(String file, ObjectIndex census) {
        this.census = census;
        for (ObjectIndex.Kind kind : census.kinds) {
            shapes.add(shape(kind));
        }
        int objects = census.kindOf.size();
        firstSlot = new int[objects + 1];
        scalarBytes = new int[objects];
        for (int object = 0; object < objects; object++) {
            int slots = measure(object);
            if (slots > Limits.MAX_SLOTS || slots > MOST_SLOTS_IN_ALL - firstSlot[object]) {
                throw new InputException(file + ": the dump has more pointers than the limit of " + Limits.MAX_SLOTS
                        + " in one object and " + MOST_SLOTS_IN_ALL + " in all");
            }
            firstSlot[object + 1] = firstSlot[object] + slots;
        }
        targets = new int[firstSlot[objects]];
    }

    static HeapDump build(Path path, OptionalInt which) {
        ObjectIndex census = new ObjectIndex(path.toString());
        int wanted = which.orElse(1);
        int dumps = HprofFile.walk(path, wanted, census);
        if (wanted > dumps || (dumps > 1 && which.isEmpty())) {
            throw new InputException(path + ": the file holds "
                    + (dumps == 1 ? "only one dump" : dumps + " dumps; choose one with --dump K, from 1 to " + dumps));
        }
        try {
            GraphBuilder builder = new GraphBuilder(path.toString(), census);
            HprofFile.walk(path, wanted, builder);
            return builder.finish(path.toString());
        } catch (Corrupt e) {
            throw new InputException(path + ": the dump is corrupt: " + e.getMessage());
        }
    }

    private ObjectKind shape(ObjectIndex.Kind kind) {
        return switch (kind.tag()) {
            case CLASS_DUMP -> census.classes.classShape(kind.key());
            case INSTANCE_DUMP -> census.classes.instanceShape(kind.key());
            case OBJECT_ARRAY_DUMP -> ObjectKind.ofArray(census.classes.name(kind.key()));
            default -> Classes.primitiveArrayShape((int) kind.key());
        };
    }

    /** Notes an object's scalar bytes and returns its number of slots. */
    private int measure(int object) {
        ObjectIndex.Kind kind = census.kinds.get(census.kindOf.getInt(object));
        ObjectKind shape = shapes.get(census.kindOf.getInt(object));
        int length = census.lengths.getInt(object);
        if (length < shape.fieldBytes()) {
            throw new Corrupt("an instance of " + shape.className() + " has " + length + " bytes, but its fields take "
                    + shape.fieldBytes());
        }
        scalarBytes[object] = switch (kind.tag()) {
            case CLASS_DUMP -> census.classes.staticScalarBytes(kind.key());
            case OBJECT_ARRAY_DUMP -> 0;
            default -> length - shape.offsets().size() * census.idBytes;
        };
        return kind.tag() == HprofRecordTag.OBJECT_ARRAY_DUMP
                ? length + 1
                : shape.slotNames().size();
    }

    @Override
    public void object(HprofRecordTag tag, HprofRecordReader reader) {
        boolean counts = !census.repeats.get(records++);
        if (counts && nextObject == scalarBytes.length) {
            throw changed();
        }
        if (tag == HprofRecordTag.CLASS_DUMP) {
            ClassDumpRecord dump = census.classes.dump(census.classes.readClass(reader));
            if (counts) {
                fillClass(dump);
            }
        } else {
            reader.skip(census.idBytes + Integer.BYTES);
            switch (tag) {
                case INSTANCE_DUMP -> readInstance(reader, counts);
                case OBJECT_ARRAY_DUMP -> readArray(reader, counts);
                default -> {
                    long bytes = reader.readUnsignedInt()
                            * Classes.primitive(reader.readUnsignedByte()).getByteSize();
                    reader.skip(tag == HprofRecordTag.PRIMITIVE_ARRAY_NODATA ? 0 : bytes);
                }
            }
        }
        nextObject += counts ? 1 : 0;
    }

    private void fillClass(ClassDumpRecord dump) {
        for (StaticFieldRecord field : dump.getStaticFields()) {
            if (field.getValue() instanceof ValueHolder.ReferenceHolder reference) {
                fill(reference.getValue());
            }
        }
        fill(dump.getSuperclassId());
        fill(dump.getClassLoaderId());
    }

    private void readInstance(HprofRecordReader reader, boolean counts) {
        long classId = reader.readId();
        long bytes = reader.readUnsignedInt();
        int position = 0;
        if (counts) {
            List<Integer> offsets = shapes.get(census.kindOf.getInt(nextObject)).offsets();
            for (int i = 0; i < offsets.size(); i++) {
                reader.skip(offsets.get(i) - position);
                fill(reader.readId());
                position = offsets.get(i) + census.idBytes;
            }
            fill(classId);
        }
        reader.skip(bytes - position);
    }

    private void readArray(HprofRecordReader reader, boolean counts) {
        long elements = reader.readUnsignedInt();
        long classId = reader.readId();
        if (!counts) {
            reader.skip(elements * census.idBytes);
            return;
        }
        for (long i = 0; i < elements; i++) {
            fill(reader.readId());
        }
        fill(classId);
    }

    private void fill(long id) {
        if (nextSlot == firstSlot[nextObject + 1]) {
            throw changed();
        }
        targets[nextSlot++] = id == 0 ? HeapDump.NULL : census.numbers.get(id);
    }

    private static Corrupt changed() {
        return new Corrupt("the file changed while it was being read");
    }

    private HeapDump finish(String file) {
        if (nextObject != scalarBytes.length || nextSlot != targets.length) {
            throw changed();
        }
        IntArrayList roots = new IntArrayList();
        List<String> rootKinds = new ArrayList<>();
        for (Long2ObjectMap.Entry<HprofRecordTag> root : census.roots.long2ObjectEntrySet()) {
            int object = census.numbers.get(root.getLongKey());
            if (object != HeapDump.NULL) {
                roots.add(object);
                rootKinds.add(kindName(root.getValue()));
            }
        }
        return new HeapDump(
                file,
                shapes,
                census.kindOf.toIntArray(),
                firstSlot,
                targets,
                scalarBytes,
                roots.toIntArray(),
                rootKinds);
    }

    private static String kindName(HprofRecordTag tag) {
        String words =
                tag.name().substring("ROOT_".length()).toLowerCase(Locale.ROOT).replace('_', ' ');
        return words.replace("jni", "JNI").replace("java", "Java").replace("vm", "VM");
    }
}
