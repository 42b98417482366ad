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

/** The second pass over a dump. It sizes the graph's arrays from an {@link ObjectIndex}, and fills in the slots. */
final class GraphBuilder implements HprofFile.Visitor {
    private static final int MAX_SLOTS_IN_ALL = Integer.MAX_VALUE - 16;

    private final ObjectIndex index;
    private final List<ObjectKind> shapes = new ArrayList<>();
    private final int[] firstSlot;
    private final int[] scalarBytes;
    private final int[] targets;
    private int recordCount;
    private int nextObject;
    private int nextSlot;

    private GraphBuilder(String file, ObjectIndex index) {
        this.index = index;
        for (ObjectIndex.Kind kind : index.kinds) {
            shapes.add(shape(kind));
        }
        int objects = index.kindOf.size();
        firstSlot = new int[objects + 1];
        scalarBytes = new int[objects];
        for (int object = 0; object < objects; object++) {
            int slots = measure(object);
            if (slots > Limits.MAX_SLOTS || slots > MAX_SLOTS_IN_ALL - firstSlot[object]) {
                throw new InputException(file + ": the dump has more pointers than the limit of " + Limits.MAX_SLOTS
                        + " in one object and " + MAX_SLOTS_IN_ALL + " in all");
            }
            firstSlot[object + 1] = firstSlot[object] + slots;
        }
        targets = new int[firstSlot[objects]];
    }

    static HeapDump build(Path path, OptionalInt which) {
        ObjectIndex index = new ObjectIndex(path.toString());
        int wanted = which.orElse(1);
        int dumps = HprofFile.walk(path, wanted, index);
        if (wanted > dumps || (dumps > 1 && which.isEmpty())) {
            throw new InputException(path + ": the file holds "
                    + (dumps == 1 ? "only one dump" : dumps + " dumps; choose one with --dump K, from 1 to " + dumps));
        }
        try {
            GraphBuilder builder = new GraphBuilder(path.toString(), index);
            HprofFile.walk(path, wanted, builder);
            return builder.finish(path.toString());
        } catch (Corrupt e) {
            throw new InputException(path + ": the dump is corrupt: " + e.getMessage());
        }
    }

    private ObjectKind shape(ObjectIndex.Kind kind) {
        return switch (kind.tag()) {
            case CLASS_DUMP -> index.classes.classShape(kind.key());
            case INSTANCE_DUMP -> index.classes.instanceShape(kind.key());
            case OBJECT_ARRAY_DUMP -> ObjectKind.ofArray(index.classes.name(kind.key()));
            default -> ClassTable.primitiveArrayShape((int) kind.key());
        };
    }

    /** Notes an object's scalar bytes and returns its number of slots. */
    private int measure(int object) {
        ObjectIndex.Kind kind = index.kinds.get(index.kindOf.getInt(object));
        ObjectKind shape = shapes.get(index.kindOf.getInt(object));
        int length = index.lengths.getInt(object);
        if (length < shape.fieldBytes()) {
            throw new Corrupt("an instance of " + shape.className() + " has " + length + " bytes, but its fields take "
                    + shape.fieldBytes());
        }
        scalarBytes[object] = switch (kind.tag()) {
            case CLASS_DUMP -> index.classes.staticScalarBytes(kind.key());
            case OBJECT_ARRAY_DUMP -> 0;
            default -> length - shape.offsets().size() * index.idBytes;
        };
        return kind.tag() == HprofRecordTag.OBJECT_ARRAY_DUMP
                ? length + 1
                : shape.slotNames().size();
    }

    @Override
    public void object(HprofRecordTag tag, HprofRecordReader reader) {
        boolean isFirst = !index.duplicates.get(recordCount++);
        if (isFirst && nextObject == scalarBytes.length) {
            throw fileChanged();
        }
        if (tag == HprofRecordTag.CLASS_DUMP) {
            ClassDumpRecord dump = index.classes.dump(index.classes.readClass(reader));
            if (isFirst) {
                fillClass(dump);
            }
        } else {
            reader.skip(index.idBytes + Integer.BYTES);
            switch (tag) {
                case INSTANCE_DUMP -> readInstance(reader, isFirst);
                case OBJECT_ARRAY_DUMP -> readArray(reader, isFirst);
                default -> {
                    long bytes = reader.readUnsignedInt()
                            * ClassTable.primitive(reader.readUnsignedByte()).getByteSize();
                    reader.skip(tag == HprofRecordTag.PRIMITIVE_ARRAY_NODATA ? 0 : bytes);
                }
            }
        }
        nextObject += isFirst ? 1 : 0;
    }

    private void fillClass(ClassDumpRecord dump) {
        for (StaticFieldRecord field : dump.getStaticFields()) {
            if (field.getValue() instanceof ValueHolder.ReferenceHolder reference) {
                addSlot(reference.getValue());
            }
        }
        addSlot(dump.getSuperclassId());
        addSlot(dump.getClassLoaderId());
    }

    private void readInstance(HprofRecordReader reader, boolean isFirst) {
        long classId = reader.readId();
        long bytes = reader.readUnsignedInt();
        int position = 0;
        if (isFirst) {
            List<Integer> offsets = shapes.get(index.kindOf.getInt(nextObject)).offsets();
            for (int i = 0; i < offsets.size(); i++) {
                reader.skip(offsets.get(i) - position);
                addSlot(reader.readId());
                position = offsets.get(i) + index.idBytes;
            }
            addSlot(classId);
        }
        reader.skip(bytes - position);
    }

    private void readArray(HprofRecordReader reader, boolean isFirst) {
        long elements = reader.readUnsignedInt();
        long classId = reader.readId();
        if (!isFirst) {
            reader.skip(elements * index.idBytes);
            return;
        }
        for (long i = 0; i < elements; i++) {
            addSlot(reader.readId());
        }
        addSlot(classId);
    }

    private void addSlot(long id) {
        if (nextSlot == firstSlot[nextObject + 1]) {
            throw fileChanged();
        }
        targets[nextSlot++] = id == 0 ? HeapDump.NULL : index.numbers.get(id);
    }

    private static Corrupt fileChanged() {
        return new Corrupt("the file changed while it was being read");
    }

    private HeapDump finish(String file) {
        if (nextObject != scalarBytes.length || nextSlot != targets.length) {
            throw fileChanged();
        }
        IntArrayList roots = new IntArrayList();
        List<String> rootKinds = new ArrayList<>();
        for (Long2ObjectMap.Entry<HprofRecordTag> root : index.roots.long2ObjectEntrySet()) {
            int object = index.numbers.get(root.getLongKey());
            if (object != HeapDump.NULL) {
                roots.add(object);
                rootKinds.add(kindName(root.getValue()));
            }
        }
        return new HeapDump(
                file,
                shapes,
                index.kindOf.toIntArray(),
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
