package dev.backchain.workload.dump;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.zip.GZIPOutputStream;

/** Writes small dumps by hand, sharing no code with the reader. Every heap record gets a segment of its own. */
public final class HprofWriter {
    static final long BASE = 10;
    static final long NODE = 11;
    static final long NODES = 12;

    private final int idBytes;
    private final ByteArrayOutputStream file = new ByteArrayOutputStream();
    private final ByteArrayOutputStream body = new ByteArrayOutputStream();

    private HprofWriter(int idBytes) {
        this.idBytes = idBytes;
        text("JAVA PROFILE 1.0.2\0").number(4, idBytes).number(8, 0);
        file.writeBytes(body.toByteArray());
        body.reset();
    }

    /**
     * Objects 0 to 7: a Node that comes before its class, the classes Base, Node and Node[], a Node[], another Node, a
     * long[] and an unreachable char[]. The only root is the class Node.
     */
    public static HprofWriter sample(int idBytes) {
        HprofWriter out = new HprofWriter(idBytes);
        String[] strings = {"demo/Base", "demo/Node", "[Ldemo/Node;", "next", "count", "data", "all"};
        for (int i = 0; i < strings.length; i++) {
            out.ids(1 + i).text(strings[i]).record(0x01);
        }
        for (int i = 0; i < 3; i++) {
            out.number(4, i).ids(BASE + i).number(4, 0).ids(1 + i).record(0x02);
        }
        out.node(20, 21, 999);
        out.classStart(BASE, 0).number(2, 0).number(2, 1).ids(6).number(1, 2).segment();
        out.classStart(NODE, BASE)
                .number(2, 2)
                .ids(5)
                .number(1, 9)
                .number(2, 7)
                .ids(7)
                .number(1, 2)
                .ids(30);
        out.number(2, 2).ids(5).number(1, 10).ids(4).number(1, 2).segment();
        out.classStart(NODES, 0).number(2, 0).number(2, 0).segment();
        out.number(1, 0x22).ids(30).number(4, 0).number(4, 2).ids(NODES, 0, 20).segment();
        out.node(21, 20, 40);
        out.number(1, 0x23)
                .ids(40)
                .number(4, 0)
                .number(4, 1)
                .number(1, 11)
                .number(8, -1)
                .segment();
        out.number(1, 0x23)
                .ids(41)
                .number(4, 0)
                .number(4, 3)
                .number(1, 5)
                .number(6, 0)
                .segment();
        return out.number(1, 0x05).ids(NODE).segment();
    }

    HprofWriter node(long id, long next, long data) {
        number(1, 0x21).ids(id).number(4, 0).ids(NODE).number(4, 4 + 2 * idBytes);
        return number(4, 42).ids(next, data).segment();
    }

    /** A string, and a class of that name, both with that id. */
    HprofWriter named(long id, String name) {
        ids(id).text(name).record(0x01);
        return number(4, id).ids(id).number(4, 0).ids(id).record(0x02);
    }

    /** A class such as WeakReference, and one instance. */
    HprofWriter reference(long classId, String kind, long superclass, long id, long referent) {
        named(classId, "java/lang/ref/" + kind + "Reference");
        classStart(classId, superclass).number(4, 0).segment();
        return number(1, 0x21)
                .ids(id)
                .number(4, 0)
                .ids(classId)
                .number(4, idBytes)
                .ids(referent)
                .segment();
    }

    /** A class record up to its static fields. */
    HprofWriter classStart(long id, long superclass) {
        return number(1, 0x20)
                .ids(id)
                .number(4, 0)
                .ids(superclass, 0, 0, 0, 0, 0)
                .number(4, 0)
                .number(2, 0);
    }

    HprofWriter number(int bytes, long value) {
        for (int i = bytes - 1; i >= 0; i--) {
            body.write((int) (value >> (8 * i)));
        }
        return this;
    }

    HprofWriter ids(long... ids) {
        for (long id : ids) {
            number(idBytes, id);
        }
        return this;
    }

    private HprofWriter text(String text) {
        body.writeBytes(text.getBytes(StandardCharsets.UTF_8));
        return this;
    }

    HprofWriter segment() {
        return record(0x1c);
    }

    HprofWriter record(int tag) {
        byte[] content = body.toByteArray();
        body.reset();
        number(1, tag).number(4, 0).number(4, content.length);
        file.writeBytes(body.toByteArray());
        file.writeBytes(content);
        body.reset();
        return this;
    }

    /** Ends the heap and returns the file. */
    public byte[] finish() {
        return record(0x2c).file.toByteArray();
    }

    public static byte[] gzip(byte[] content) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
            out.write(content);
        }
        return packed.toByteArray();
    }
}
