package dev.backchain.workload.dump;

import dev.backchain.config.InputException;
import dev.backchain.text.ByteInput;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.SequenceInputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.Set;
import okio.Buffer;
import okio.BufferedSource;
import okio.Okio;
import org.jspecify.annotations.Nullable;
import shark.HprofHeader;
import shark.HprofRecordReader;
import shark.HprofRecordTag;
import shark.StreamingHprofReader;

/**
 * One pass over the records of a dump. Shark decodes the header and the records, but the loop over them is ours.
 * Shark's own loop does not report where a segment ends, so it can neither tell two dumps apart nor notice that a file
 * is cut off between two segments.
 */
final class HprofFile {
    /** Takes the records. Each method reads its record to the end. */
    interface Visitor {
        /** A record outside the heap; what is left unread of it is skipped. */
        default void record(HprofRecordTag tag, long lengthBytes, HprofRecordReader reader) {}

        /** A root of any kind. */
        default void root(HprofRecordTag tag, long id) {}

        /** A class, an instance or an array. */
        void object(HprofRecordTag tag, HprofRecordReader reader);

        /** The end of the wanted dump, which others may follow. */
        default void endOfHeap() {}
    }

    /** A mistake in the record that is being read. {@link #walk} adds the file and the position. */
    static final class Corrupt extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Corrupt(String cause) {
            super(cause);
        }
    }

    static final int REFERENCE_TYPE = 2;

    private final String name;
    private final Visitor visitor;
    private final BufferedSource source;
    private final HprofRecordReader reader;
    private final long prefixBytes;
    private final @Nullable HprofRecordTag[] outerTags = new HprofRecordTag[256];
    private final @Nullable HprofRecordTag[] heapTags = new HprofRecordTag[256];
    private long recordStart;

    private HprofFile(String name, Visitor visitor, BufferedSource source, HprofRecordReader reader) {
        this.name = name;
        this.visitor = visitor;
        this.source = source;
        this.reader = reader;
        prefixBytes = reader.getBytesRead();
        for (HprofRecordTag tag : HprofRecordTag.values()) {
            boolean inHeap = tag.name().startsWith("ROOT_") || isObject(tag) || tag == HprofRecordTag.HEAP_DUMP_INFO;
            (inHeap ? heapTags : outerTags)[tag.getTag()] = tag;
        }
    }

    /** Gives the visitor the heap of one dump, counted from 1. Returns how many dumps the file has. */
    static int walk(Path path, int wanted, Visitor visitor) {
        int[] dumps = new int[1];
        try (ByteInput input = ByteInput.open(path)) {
            HprofHeader header = header(input.name(), input.peek());
            // Shark hands its decoder only to a listener. So its loop is fed one made-up empty record, and the listener
            // for that record then reads the real file.
            byte[] prefix = new byte[header.getRecordsPosition() + 1 + 2 * Integer.BYTES];
            prefix[header.getRecordsPosition()] = (byte) HprofRecordTag.STRING_IN_UTF8.getTag();
            BufferedSource source =
                    Okio.buffer(Okio.source(new SequenceInputStream(new ByteArrayInputStream(prefix), input)));
            StreamingHprofReader.Companion.readerFor(() -> source, header)
                    .readRecords(
                            Set.of(HprofRecordTag.STRING_IN_UTF8),
                            (tag, length, reader) -> dumps[0] =
                                    new HprofFile(input.name(), visitor, source, reader).walk(header, wanted));
        }
        return dumps[0];
    }

    private static HprofHeader header(String name, byte[] bytes) {
        String head = new String(bytes, StandardCharsets.ISO_8859_1);
        String magic = "JAVA PROFILE 1.0";
        if (!head.startsWith(magic) && !magic.startsWith(head)) {
            throw new InputException(name + ": not an HPROF heap dump, which starts with '" + magic + "'");
        }
        int versionEnd = head.indexOf(0);
        if (versionEnd < 0 || head.length() < versionEnd + 1 + Integer.BYTES + Long.BYTES) {
            throw new InputException(name + ": the dump is cut short inside its header");
        }
        HprofHeader header;
        try {
            header = HprofHeader.Companion.parseHeaderOf(new Buffer().write(bytes));
        } catch (IllegalStateException | IllegalArgumentException e) {
            throw new InputException(name + ": unknown HPROF version; 1.0 to 1.0.3 can be read");
        }
        int idBytes = header.getIdentifierByteSize();
        if (idBytes != Integer.BYTES && idBytes != Long.BYTES) {
            throw new InputException(name + ": the dump is corrupt: its ids have " + idBytes + " bytes, not 4 or 8");
        }
        return header;
    }

    private int walk(HprofHeader header, int wanted) {
        try {
            reader.skip(header.getRecordsPosition());
            return readRecords(wanted);
        } catch (EOFException e) {
            throw new InputException(name + ": the dump is cut short inside the record at byte " + recordStart);
        } catch (IOException e) {
            throw new InputException(name + ": cannot be read: " + e.getMessage());
        } catch (Corrupt e) {
            throw new InputException(name + ": the dump is corrupt at byte " + recordStart + ": " + e.getMessage());
        }
    }

    private int readRecords(int wanted) throws IOException {
        int dumps = 0;
        boolean insideSegments = false;
        while (!source.exhausted()) {
            int code = readTagCode();
            HprofRecordTag tag = outerTags[code];
            reader.skip(Integer.BYTES);
            long lengthBytes = reader.readUnsignedInt();
            long end = reader.getBytesRead() + lengthBytes;
            if (tag == HprofRecordTag.HEAP_DUMP || tag == HprofRecordTag.HEAP_DUMP_SEGMENT) {
                dumps += insideSegments ? 0 : 1;
                insideSegments = tag == HprofRecordTag.HEAP_DUMP_SEGMENT;
                while (dumps == wanted && reader.getBytesRead() < end) {
                    readHeapRecord(readTagCode());
                }
            } else if (tag != null) {
                visitor.record(tag, lengthBytes, reader);
            }
            skipTo(end, code);
            if (tag == HprofRecordTag.HEAP_DUMP || tag == HprofRecordTag.HEAP_DUMP_END) {
                insideSegments = false;
                if (dumps == wanted) {
                    visitor.endOfHeap();
                }
            }
        }
        if (dumps == 0 || insideSegments) {
            throw new InputException(name + ": the dump is cut short: "
                    + (dumps > 0 ? "the record that ends the heap is missing" : "it ends before any heap record"));
        }
        return dumps;
    }

    private void skipTo(long end, int code) {
        if (reader.getBytesRead() > end) {
            throw new Corrupt("a record is longer than its stated length allows");
        }
        try {
            reader.skip(end - reader.getBytesRead());
        } catch (Exception e) { // Shark throws EOFException without declaring it.
            if (e instanceof EOFException && outerTags[code] == null) {
                throw new Corrupt(unknown(code) + ", and the file ends inside that record");
            }
            throw e;
        }
    }

    private int readTagCode() {
        recordStart = reader.getBytesRead() - prefixBytes;
        return reader.readUnsignedByte();
    }

    private static String unknown(int code) {
        return "unknown record tag 0x" + Integer.toHexString(code);
    }

    private static boolean isObject(HprofRecordTag tag) {
        return switch (tag) {
            case CLASS_DUMP, INSTANCE_DUMP, OBJECT_ARRAY_DUMP, PRIMITIVE_ARRAY_DUMP, PRIMITIVE_ARRAY_NODATA -> true;
            default -> false;
        };
    }

    private void readHeapRecord(int code) {
        HprofRecordTag tag = heapTags[code];
        if (tag == null) {
            throw new Corrupt(unknown(code)); // Inside the heap a record has no length to skip it by.
        } else if (isObject(tag)) {
            visitor.object(tag, reader);
        } else if (tag == HprofRecordTag.HEAP_DUMP_INFO) {
            reader.skip(Integer.BYTES + reader.sizeOf(REFERENCE_TYPE));
        } else {
            visitor.root(tag, reader.readId());
            reader.skip(
                    switch (tag) {
                        case ROOT_JNI_GLOBAL -> reader.sizeOf(REFERENCE_TYPE);
                        case ROOT_NATIVE_STACK, ROOT_THREAD_BLOCK -> Integer.BYTES;
                        case ROOT_JNI_LOCAL, ROOT_JAVA_FRAME, ROOT_THREAD_OBJECT, ROOT_JNI_MONITOR -> 2 * Integer.BYTES;
                        default -> 0;
                    });
        }
    }
}
