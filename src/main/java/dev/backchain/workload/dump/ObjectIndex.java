package dev.backchain.workload.dump;

import dev.backchain.config.InputException;
import dev.backchain.config.Limits;
import dev.backchain.workload.dump.HprofFile.Corrupt;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import shark.HprofRecordReader;
import shark.HprofRecordTag;

/** The first pass over a dump. It numbers the objects, and collects their sizes, the classes and the roots. */
final class ObjectIndex implements HprofFile.Visitor {
    /** Objects that will share a {@link ObjectKind}. The key is a class id, or the type of a primitive array's elements. */
    record Kind(HprofRecordTag tag, long key) {}

    final ClassTable classes = new ClassTable();
    final Long2IntOpenHashMap numbers = new Long2IntOpenHashMap();
    final List<Kind> kinds = new ArrayList<>();
    final IntArrayList kindOf = new IntArrayList();

    /** Elements of an object array; bytes of an instance or a primitive array. */
    final IntArrayList lengths = new IntArrayList();

    final Long2ObjectLinkedOpenHashMap<HprofRecordTag> roots = new Long2ObjectLinkedOpenHashMap<>();

    /** The object records, counted from 0, that repeat an id. Some JVMs write a class twice. */
    final BitSet duplicates = new BitSet();

    int idBytes;

    private final String file;
    private final Long2IntOpenHashMap instanceKinds = new Long2IntOpenHashMap();
    private final Long2IntOpenHashMap arrayKinds = new Long2IntOpenHashMap();
    private final Long2IntOpenHashMap primitiveKinds = new Long2IntOpenHashMap();
    private final Long2IntOpenHashMap classKinds = new Long2IntOpenHashMap();
    private int records;

    ObjectIndex(String file) {
        this.file = file;
        numbers.defaultReturnValue(HeapDump.NULL);
    }

    @Override
    public void record(HprofRecordTag tag, long lengthBytes, HprofRecordReader reader) {
        if (tag == HprofRecordTag.STRING_IN_UTF8) {
            classes.readString(lengthBytes, reader);
        } else if (tag == HprofRecordTag.LOAD_CLASS) {
            classes.readName(reader);
        }
    }

    @Override
    public void root(HprofRecordTag tag, long id) {
        // Android lists unreachable objects as a kind of root. They are not roots.
        if (tag != HprofRecordTag.ROOT_UNREACHABLE && !roots.containsKey(id)) {
            roots.put(id, tag);
        }
    }

    @Override
    public void endOfHeap() {
        classes.freezeNames();
    }

    @Override
    public void object(HprofRecordTag tag, HprofRecordReader reader) {
        idBytes = reader.sizeOf(HprofFile.REFERENCE_TYPE);
        if (tag == HprofRecordTag.CLASS_DUMP) {
            long id = classes.readClass(reader);
            add(id, kind(classKinds, tag, id), 0);
            return;
        }
        long id = reader.readId();
        reader.skip(Integer.BYTES);
        if (tag == HprofRecordTag.INSTANCE_DUMP) {
            int kind = kind(instanceKinds, tag, reader.readId());
            long bytes = reader.readUnsignedInt();
            reader.skip(bytes);
            add(id, kind, checkLimit(bytes, Limits.MAX_SCALAR_BYTES, "bytes"));
        } else if (tag == HprofRecordTag.OBJECT_ARRAY_DUMP) {
            long elements = reader.readUnsignedInt();
            int kind = kind(arrayKinds, tag, reader.readId());
            reader.skip(elements * idBytes);
            add(id, kind, checkLimit(elements, Limits.MAX_SLOTS - 1, "elements"));
        } else {
            long elements = reader.readUnsignedInt();
            int type = reader.readUnsignedByte();
            long bytes = elements * ClassTable.primitive(type).getByteSize();
            reader.skip(tag == HprofRecordTag.PRIMITIVE_ARRAY_NODATA ? 0 : bytes);
            add(id, kind(primitiveKinds, tag, type), checkLimit(bytes, Limits.MAX_SCALAR_BYTES, "bytes"));
        }
    }

    private int checkLimit(long count, int max, String unit) {
        if (count > max) {
            throw new InputException(file + ": an object has " + count + " " + unit + ", and the limit is " + max);
        }
        return (int) count;
    }

    private int kind(Long2IntOpenHashMap known, HprofRecordTag tag, long key) {
        int kind = known.getOrDefault(key, kinds.size());
        if (kind == kinds.size()) {
            known.put(key, kind);
            kinds.add(new Kind(tag, key));
        }
        return kind;
    }

    private void add(long id, int kind, int length) {
        if (id == 0) {
            throw new Corrupt("an object has the id 0, which stands for null");
        }
        int earlier = numbers.putIfAbsent(id, kindOf.size());
        if (earlier == HeapDump.NULL) {
            kindOf.add(kind);
            lengths.add(length);
        } else {
            duplicates.set(records);
        }
        records++;
    }
}
